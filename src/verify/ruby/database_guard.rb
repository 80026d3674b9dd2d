# frozen_string_literal: true

module RenestVerify
  # Why renest will not go on. It is no `StandardError`, so that the app's own `rescue` does not swallow it.
  class Refusal < Exception; end # rubocop:disable Lint/InheritException

  # Stops a process before it can reach a database that is not shown to be for tests.
  module DatabaseGuard
    TEST_NAME = /(\A|[^a-z])(tests?|testing|specs?)([^a-z]|\z)|\A:memory:\z/i.freeze
    MAINTAINER = %r{/active_record/tasks/(postgresql|mysql)_database_tasks\.rb\z}.freeze

    # Prepended to Rails' tasks for PostgreSQL and MySQL.
    module Maintainer
      def initialize(db_config, *)
        DatabaseGuard.check(db_config.configuration_hash)
        super
      end
    end

    class << self
      # Active Record announces each database that it is given, and does so before it connects.
      def watch
        trace = TracePoint.new(:class) do |event|
          next unless event.path.end_with?("/active_record/base.rb")

          trace.disable
          ActiveSupport::Notifications.subscribe("!connection.active_record") do |*, given|
            check(given[:config]) unless maintenance?(given[:config].to_h)
          end
        end
        trace.enable
        watch_maintainers
      end

      # For projects whose database renest cannot find out, as it does through Rails.
      def check_variable
        name = name_in(ENV.fetch("DATABASE_URL", nil))
        refuse("DATABASE_URL names the database #{name}") if name && !test_name?(name)
      end

      # Rails may connect only later, in a test.
      def check_configured
        if defined?(ActiveRecord::Base)
          ActiveRecord::Base.configurations.configs_for(env_name: "test").each { |each| check(each.configuration_hash) }
        end
        check_mongoid if defined?(Mongoid.clients)
      end

      def check(config)
        name = config.to_h[:database].to_s
        owners = environments_with(name, config.to_h)
        other = (owners - ["test"]).first
        refuse("the test environment would use #{name}, the database of #{other}") if other
        return if owners.include?("test") || test_name?(name)

        refuse("the test environment would use the database #{name.empty? ? "of a URL without a name" : name}")
      end

      private

      # These create and drop a database without connecting to it, so it is checked when they are given it.
      def watch_maintainers
        TracePoint.new(:class) do |event|
          event.self.prepend(Maintainer) if event.self.is_a?(Class) && event.path.match?(MAINTAINER)
        end.enable
      end

      # To create a test database anew, Rails connects to the server's own: `postgres`, or on MySQL none.
      def maintenance?(config)
        ["postgres", nil].include?(config[:database]) &&
          caller_locations.any? { |frame| frame.path.match?(MAINTAINER) }
      end

      # Those in database.yml that spell out this database. One that a variable gives shows nothing.
      def environments_with(name, config)
        configured.select do |_, settings|
          entries = settings.is_a?(Hash) ? [settings, *settings.values.grep(Hash)] : []
          entries.any? { |entry| same_database?(entry, name, config) }
        end.keys.grep(/\A(test|development|staging|production)\z/)
      end

      def same_database?(entry, name, config)
        given = entry["url"] ? name_in(entry["url"]) : entry["database"].to_s
        return false if given == ":memory:" || ENV.value?(entry["url"]) || ENV.value?(given)

        hosts = [entry["host"], config[:host]].map { |host| host.to_s.sub(/\A(localhost|127\.0\.0\.1)\z/, "") }
        File.expand_path(given.to_s) == File.expand_path(name) && (entry["url"] || hosts.uniq.size == 1)
      end

      def configured
        @configured ||= Rails.application.config.database_configuration
      rescue StandardError
        {}
      end

      def check_mongoid
        Mongoid.clients.each_value do |client|
          name = client["database"] || name_in(client["uri"])
          refuse("Mongoid would use the database #{name}") unless test_name?(name.to_s)
        end
      end

      def name_in(url)
        url.to_s.sub(%r{\A[\w+-]+:(//[^/]*/?)?}, "").sub(/\?.*/, "") unless url.to_s.empty?
      end

      # Only the file's own name counts, since any folder may be called `test`.
      def test_name?(name)
        File.basename(name).match?(TEST_NAME)
      end

      def refuse(cause)
        RenestVerify.side.write("refusal", cause)
        raise Refusal, cause
      end
    end
  end
end
