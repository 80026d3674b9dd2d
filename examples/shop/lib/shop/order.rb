# frozen_string_literal: true

# What a customer has bought.
class Shop::Order
  def placed_on = Date.today
end
