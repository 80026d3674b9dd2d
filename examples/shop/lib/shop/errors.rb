# frozen_string_literal: true

class Shop::Error < StandardError; end

# Raised when the shelf is empty.
class Shop::SoldOut < Shop::Error; end
