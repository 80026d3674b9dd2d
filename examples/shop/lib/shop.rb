# frozen_string_literal: true

require "date"

module Shop
  # A day on which the shop delivers.
  class Date
  end
end

require_relative "shop/errors"
require_relative "shop/order"
