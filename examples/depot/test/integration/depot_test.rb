require "test_helper"

class DepotTest < ActionDispatch::IntegrationTest
  test "staff see the items" do
    Item.create!(name: "Pen")
    get "/staff/items"
    assert_match "Pen", response.body
  end

  test "a car is a vehicle" do
    car = Vehicle::Car.create!(name: "Runabout")
    assert_equal car, Vehicle.last
  end
end
