# frozen_string_literal: true

# Every Ruby that the user's command starts loads this first.
require_relative "../side"
require_relative "../database_guard"

unless RenestVerify.side
  RenestVerify.side = RenestVerify::Side.new(ENV.fetch("RENEST_SIDE"))
  RenestVerify::DatabaseGuard.watch
  require_relative "../tracer" if RenestVerify.side.before?
end
