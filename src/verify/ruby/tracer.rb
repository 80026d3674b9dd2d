# frozen_string_literal: true

module RenestVerify
  # Records where the name of a class that the run renames is read, while the old version runs the user's command.
  module Tracer
    NAME_OF = Module.instance_method(:name)
    # These only pass a name on, as `"#{klass}"` in a template does, so the read belongs to their caller.
    CONDUIT = Regexp.union(%r{/active_support/(core_ext/(object|string|array|enumerable)|inflector|json|safe_buffer)},
                           "/action_view/buffers", "<internal:")
    # Rules account for the reads in Rails, and the others only load, test or debug the code.
    LIBRARIES = %w[acti(ve|on)_[a-z]+ rails global_id zeitwerk bootsnap minitest rspec mocha factory_bot fabrication
                   shoulda capybara database_cleaner test_prof simplecov drb did_you_mean error_highlight].freeze
    IGNORED = %r{\A/(#{LIBRARIES.join("|")})(/|\.rb)}.freeze

    # Prepended to the singleton class of each renamed class.
    module Reads
      def name
        Tracer.record(self, "name")
        super
      end

      def to_s
        Tracer.record(self, "name")
        super
      end
    end

    # Prepended to Active Support's inflector.
    module Lookups
      def constantize(*)
        super.tap { |found| Tracer.record(found, "lookup") if Module === found } # rubocop:disable Style/CaseEquality
      end
    end

    class << self
      def start
        @renamed = File.readlines(File.join(Side::SCRATCH, "renamed"), chomp: true, encoding: "UTF-8")
        @seen = {}
        @answers = {}
        TracePoint.new(:class) { |event| watch(event.self) }.enable if @renamed.any?
      end

      def record(mod, how)
        name = NAME_OF.bind_call(mod)
        return unless renamed?(name)

        reader = caller_locations(2, 12).find { |frame| !frame.path.match?(CONDUIT) && frame.path != __FILE__ }
        note(name, how, reader) if reader && (own(reader) || !ignored?(reader.path))
      end

      private

      def side
        RenestVerify.side
      end

      def watch(mod)
        return unless renamed?(NAME_OF.bind_call(mod))

        mod.singleton_class.prepend(Reads)
        ActiveSupport::Inflector.singleton_class.prepend(Lookups) if defined?(ActiveSupport::Inflector)
      end

      def renamed?(name)
        @answers.fetch(name) { @answers[name] = name && @renamed.any? { |each| "#{name}::".start_with?("#{each}::") } }
      end

      def ignored?(path)
        path.sub(%r{.*/lib(?=/)}, "").match?(IGNORED)
      end

      def own(frame)
        side.own(frame.absolute_path || frame.path) || side.own(File.expand_path(frame.path, side.root))
      end

      # Each process appends its own lines, so parallel workers need no more than this.
      def note(name, how, reader)
        origin = own(reader) ? reader : caller_locations.find { |frame| own(frame) }
        return unless origin

        place = [name, how, own(origin), origin.lineno, *([reader.path, reader.lineno] unless own(reader))]
        side.write("reads", *place) unless @seen[place]
        @seen[place] = true
      end
    end
  end
end

RenestVerify::Tracer.start
