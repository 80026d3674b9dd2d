# frozen_string_literal: true

require_relative "loader"

module RenestVerify
  # What renest can ask for. Each task ends its answer with `done`, or with why it could not go on.
  module Tasks
    class << self
      # Loads the project, and describes it.
      def facts(*entries)
        answering("facts") do
          Loader.new(entries).load_all
          require_relative "facts"
          require_relative "renamed_tables"
          RenamedTables.install
          Dir[File.join(__dir__, "{,rails/,gems/}*_facts.rb")].sort.each { |file| require file }
          Facts.write_all
        end
      end

      # Runs the migrations that the test database lacks, or takes the given ones back.
      def migrate(*applied)
        answering("migrate") do
          Loader.new([]).boot
          require_relative "migrations"
          applied.empty? ? Migrations.apply : Migrations.take_back(applied)
        end
      end

      # Runs the user's command in a process group of its own, so that its workers can be stopped with it.
      def command(program, *arguments)
        answering("command") do
          child = start(program, arguments)
          side.on_stop = -> { stop(child) }
          status = Process.wait2(child).last
          side.on_stop.call
          side.write("command", "status", status.exitstatus || (128 + status.termsig))
        end
      end

      private

      def side
        RenestVerify.side
      end

      def start(program, arguments)
        # RUBYOPT cannot quote a path that has a blank, but RUBYLIB can hold one.
        env = { "RENEST_SIDE" => side.name, "RUBYOPT" => "#{ENV.fetch("RUBYOPT", nil)} -rrenest_preload",
                "RUBYLIB" => [File.join(__dir__, "preload"), *ENV.fetch("RUBYLIB", nil)].join(File::PATH_SEPARATOR) }
        Process.spawn(env, [program, program], *arguments, in: File::NULL, pgroup: true)
      end

      def stop(child)
        Process.kill("KILL", -child)
      rescue Errno::ESRCH, Errno::EPERM
        nil
      end

      def answering(answer)
        yield
        side.write(answer, "done")
      rescue Exception => e # rubocop:disable Lint/RescueException -- a syntax error or an `abort` is an answer too
        side.write(answer, e.is_a?(Refusal) ? "refused" : "failed", *Loader.describe(e))
      end
    end
  end
end
