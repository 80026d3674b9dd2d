Rails.application.routes.draw do
  namespace :staff do
    resources :items, only: :index
  end
end
