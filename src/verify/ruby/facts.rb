# frozen_string_literal: true

module RenestVerify
  # Describes the loaded project as facts, which renest compares between the two versions.
  #
  # A fact is about a subject, such as a class, and has a label and a value. A class's name or a file's path in any of
  # these is marked, so that renest can put the new name or path in its place.
  class Facts
    NAME_OF = Module.instance_method(:name)

    class << self
      # Registers a block that writes the facts of one kind. It is run if the constant `needs` is loaded.
      def of(kind, needs: "Object", &block)
        kinds << [kind, needs, block]
      end

      def write_all
        kinds.each do |kind, needs, block|
          new(kind).instance_eval(&block) if loaded?(needs)
        rescue StandardError, ScriptError => e
          RenestVerify.side.write("facts", "unchecked", kind, *Loader.describe(e))
        end
      end

      # By each class and module that the project's files open or assign, where they first do.
      def places
        @places ||= {}.compare_by_identity
      end

      private

      def kinds
        @kinds ||= []
      end

      def loaded?(name)
        Object.const_defined?(name)
      rescue NameError, LoadError
        false
      end
    end

    def initialize(kind)
      @kind = kind
    end

    private

    def side
      RenestVerify.side
    end

    # `test` is `same`, `kept` for a list that may grow, or `no-more` for one that may shrink. A fact that raises on the
    # old version is left out, since there is nothing to keep.
    def fact(subject, label, test: "same", at: nil, &block)
      value = value_of(&block)
      side.write("facts", "fact", @kind, shown(subject), label, test, value, *(at || Facts.places[subject])) if value
    end

    def value_of
      shown(yield)
    rescue StandardError, ScriptError => e
      "an error (#{Loader.describe(e).first.lines.first.strip})" unless side.before?
    end

    def shown(value)
      case value
      when Module then (name = name_of(value)) ? "\u0001#{name}\u0002" : "an anonymous class"
      when Array then value.map { |each| shown(each) }
      when nil then "none"
      else value.to_s
      end
    end

    def name_of(mod)
      name = NAME_OF.bind_call(mod)
      name unless name&.start_with?("#")
    end

    # A class's name as rows hold it, which follows a rename unless the stored names are kept.
    def stored(name)
      "\u0005#{name}\u0002"
    end

    def file(path)
      own = side.own(path)
      own ? "\u0003#{own}\u0002" : File.basename(path)
    end

    # The project's classes and modules that inherit from or mix in one of these.
    def below(*names)
      bases = names.select { |name| Object.const_defined?(name) }.map { |name| Object.const_get(name) }
      Facts.places.keys.select { |mod| bases.any? { |base| Module.instance_method(:<).bind_call(mod, base) } }
    end

    def models
      below("ActiveRecord::Base").reject(&:abstract_class?)
    end

    def controllers
      below("ActionController::Base", "ActionController::API").reject(&:abstract?)
    end

    # A new record needs its table's columns, which there may be no database to give.
    def blank_record(model)
      model.new
    rescue StandardError
      model.allocate.tap { |record| record.define_singleton_method(:id) { nil } }
    end

    # The text of the project's files that define a class and its ancestors.
    def source_of(mod)
      mod.ancestors.filter_map { |each| Facts.places[each]&.first }.uniq.map { |path| read(path) }.join
    end

    def read(path)
      (@texts ||= {})[path] ||= File.read(File.join(side.root, path), encoding: "UTF-8").scrub
    end
  end
end
