class Staff::PingJob < ApplicationJob
  def perform(staff) = staff.touch
end
