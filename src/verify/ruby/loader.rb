# frozen_string_literal: true

require_relative "database_guard"

module RenestVerify
  # Loads a project as far as it will go. A file that fails is noted, and the others are still loaded.
  class Loader
    RAILS_ROOTS = ["", "test/dummy/", "spec/dummy/"].freeze

    # Ruby's message, and the place in the project where it arose.
    def self.describe(error)
      side = RenestVerify.side
      places = [error.message, *error.backtrace].flat_map { |text| text.scrub.scan(%r{(/.+?):(\d+)}) }
      path, line = places.find { |file, _| side.own(file) }
      # Ruby adds the failing source and a guess after a blank line.
      message = error.message.scrub.gsub("#{side.root}/", "")
      message = message.split("\n\n").first if error.is_a?(NameError)
      ["#{error.class}: #{message}", side.own(path), line&.to_i]
    end

    def initialize(entries)
      @entries = entries
      @side = RenestVerify.side
      @rails_root = RAILS_ROOTS.find { |folder| File.exist?("#{folder}config/application.rb") }
    end

    def boot
      DatabaseGuard.watch
      @rails_root ? boot_rails : boot_library
      @entries.each { |entry| require File.expand_path(entry) }
    end

    def load_all
      boot
      eager_load
      refuse_strays
    end

    private

    def boot_rails
      require File.expand_path("#{@rails_root}config/application")
      # Otherwise one file that fails would stop the boot.
      Rails.application.config.before_initialize { |app| app.config.eager_load = false }
      environment = File.expand_path("#{@rails_root}config/environment.rb")
      File.exist?(environment) ? require(environment) : Rails.application.initialize!
      DatabaseGuard.check_configured
    end

    def boot_library
      DatabaseGuard.check_variable
      require "bundler/setup" if File.size?("Gemfile")
      $LOAD_PATH.unshift(File.expand_path("lib"))
      return if @entries.any?

      entries = gem_entries
      entries.each { |entry| require File.expand_path(entry) }
      require_each(@side.files(%r{\Alib/.*\.rb\z})) if entries.empty?
    end

    def gem_entries
      Dir["*.gemspec"].filter_map do |spec|
        name = File.basename(spec, ".gemspec")
        [name, name.tr("-", "/"), name.tr("-", "_")].map { |each| "lib/#{each}.rb" }.find { |path| File.exist?(path) }
      end
    end

    # Without an entry file the order is unknown, so a file that fails is tried again after the others.
    def require_each(paths)
      failures = paths.to_h { |path| [path, attempt { require File.expand_path(path) }] }.compact
      return require_each(failures.keys) if failures.size.between?(1, paths.size - 1)
      raise failures.values.first if failures.any? && $LOADED_FEATURES.none? { |path| @side.own(path) }

      failures.each { |path, error| note(path, error) }
    end

    def eager_load
      error = attempt do
        Zeitwerk::Loader.eager_load_all if defined?(Zeitwerk::Loader.eager_load_all)
        Rails.application.eager_load! if @rails_root
      end
      # An app may have autoloaded folders that Rails does not eager-load. Outside `app`, those may hold scripts.
      @wanted = %r{\A#{Regexp.escape(@side.root)}/#{"(.*/)?app/" if @rails_root && !error}}
      load_autoloads(Object, {}.compare_by_identity)
      note(Loader.describe(error)[1], error) if error && !@has_failures
    end

    def load_autoloads(namespace, seen)
      seen[namespace] = true
      namespace.constants(false).sort.each do |name|
        value = load_constant(namespace, name)
        load_autoloads(value, seen) if Module === value && !seen[value] # rubocop:disable Style/CaseEquality
      end
    end

    # The autoloads of gems are left alone.
    def load_constant(namespace, name)
      path = namespace.autoload?(name, false)
      path = $LOAD_PATH.resolve_feature_path(path)&.last if path && !path.start_with?("/")
      return unless path ? path.match?(@wanted) : defined_here?(namespace, name)

      value = nil
      error = attempt { value = namespace.const_get(name, false) }
      note(@side.own(path) || @side.own("#{path}.rb"), error) if error
      value
    rescue LoadError
      nil
    end

    # A module that stands for a folder is defined by the autoloader.
    def defined_here?(namespace, name)
      source = namespace.const_source_location(name, false)&.first
      !namespace.autoload?(name, false) && source && (@side.own(source) || source.include?("zeitwerk"))
    end

    def attempt
      yield
      nil
    rescue StandardError, ScriptError, SystemExit => e
      e
    end

    def note(path, error)
      @has_failures = true
      @side.write("facts", "unloaded", path, *Loader.describe(error))
    end

    # A path that leads out of the copy would make the two versions look alike.
    def refuse_strays
      prefix = "#{Side::PROJECT}/"
      stray = $LOADED_FEATURES.find { |path| path.start_with?(prefix) && @side.own(path.sub(prefix, "#{@side.root}/")) }
      raise "#{stray} was loaded from the work tree, and not from renest's copy of it" if stray
    end
  end
end
