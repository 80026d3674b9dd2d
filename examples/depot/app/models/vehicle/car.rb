class Vehicle::Car < Vehicle
end
