class Staff::ItemsController < ApplicationController
  def index
    @items = Item.all
  end
end
