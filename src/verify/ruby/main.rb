# frozen_string_literal: true

# Runs one task of `renest verify` in one copy of the project: ruby main.rb TASK SIDE [ARGUMENT...]
# It requires no library before the project has loaded, since that could activate a gem of the wrong version.
require_relative "side"

task, side, *arguments = ARGV.slice!(0..)
RenestVerify.side = RenestVerify::Side.new(side)
RenestVerify.side.enter
require_relative "tasks"
RenestVerify::Tasks.public_send(task, *arguments)
$stdout.flush
# A project's `at_exit` hooks may run its tests.
exit!(0)
