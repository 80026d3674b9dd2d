# frozen_string_literal: true

module RenestVerify
  # Gives the test databases the migrations that they lack, for as long as the user's command runs.
  module Migrations
    class << self
      def apply
        each_database do |config|
          load_schema(config) if context.get_all_versions.empty?
          pending = context.migrations.map(&:version) - context.get_all_versions
          pending.each do |version|
            context.run(:up, version)
            RenestVerify.side.write("migrate", "applied", version.to_s)
          end
          # Rails loads the schema file before a test run if that has changed, and would lose the migrations.
          tasks.dump_schema(config, schema_format) if pending.any? && schema_file?
        end
      end

      def take_back(versions)
        each_database do
          applied = context.get_all_versions & versions.map(&:to_i)
          applied.sort.reverse_each { |version| context.run(:down, version) }
        end
      end

      private

      def each_database
        ActiveRecord::Migration.verbose = false
        ActiveRecord::Migrator.migrations_paths = Rails.application.paths["db/migrate"].to_a
        ActiveRecord::Base.configurations.configs_for(env_name: "test").each do |config|
          ActiveRecord::Base.establish_connection(config)
          yield config
        end
      end

      # Rails 7.2 moved this from the connection to its pool.
      def context
        pool = ActiveRecord::Base.connection_pool
        (pool.respond_to?(:migration_context) ? pool : ActiveRecord::Base.connection).migration_context
      end

      def tasks
        ActiveRecord::Tasks::DatabaseTasks
      end

      def schema_format
        (ActiveRecord.respond_to?(:schema_format) ? ActiveRecord : ActiveRecord::Base).schema_format
      end

      def schema_file?
        Dir.glob("db/*{schema.rb,structure.sql}", base: Rails.root).any?
      end

      def load_schema(config)
        tasks.load_schema(config, schema_format) if schema_file?
      end
    end
  end
end
