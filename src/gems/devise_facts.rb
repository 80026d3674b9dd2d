# frozen_string_literal: true

module RenestVerify
  # The model of each of Devise's scopes.
  class Facts
    of "gem", needs: "Devise" do
      Rails.application.try(:reload_routes_unless_loaded)
      Devise.mappings.each { |name, mapping| fact("Devise", "model of the scope :#{name}") { mapping.to } }
    end
  end
end
