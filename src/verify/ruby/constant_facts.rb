# frozen_string_literal: true

require_relative "code_walker"

module RenestVerify
  # What the project's files define.
  class Facts
    # The first kind to run, since the others start from the classes that it finds.
    of "constant" do
      walkers.each do |path, walker|
        side.write("facts", "loaded", path)
        walker.definitions.each { |namespace, name, value, line| define(namespace, name, value, [path, line]) }
      end
      Facts.places.each_key { |mod| describe(mod) }
    end

    def self.walkers
      @walkers ||= yield
    end

    private

    def walkers
      Facts.walkers do
        ruby = $LOADED_FEATURES.filter_map { |path| side.own(path) }.grep(/\.rb\z/)
        ruby |= side.files(%r{\Aconfig/(initializers/.*|routes.*)\.rb\z})
        (ruby + side.files(%r{(\A|/)app/.*\.erb\z})).sort.to_h { |path| [path, walker_for(path)] }.compact
      end
    end

    def walker_for(path)
      verbose = $VERBOSE
      $VERBOSE = nil
      code = path.end_with?(".erb") ? ruby_in(read(path)) : File.read(File.join(side.root, path), encoding: "UTF-8")
      CodeWalker.new(RubyVM::AbstractSyntaxTree.parse(code))
    rescue SyntaxError, ArgumentError, EncodingError
      nil
    ensure
      $VERBOSE = verbose
    end

    # The code of a template, each piece on its own line.
    def ruby_in(template)
      code = template.gsub(/<%(?![%#])[=-]*(.*?)-?%>|[^\n]/m) { Regexp.last_match(1)&.then { |piece| "#{piece};" } }
      "def template; #{code}\nend"
    end

    def member(namespace, name)
      "\u0001#{"#{name_of(namespace)}::" unless namespace == Object}#{name}\u0002"
    end

    def module?(value)
      Module === value # rubocop:disable Style/CaseEquality -- it may be a BasicObject
    end

    def define(namespace, name, value, place)
      return if CodeWalker::UNRESOLVED.equal?(value) || !name_of(namespace)

      subject = member(namespace, name)
      return Facts.places[value] = best_place(value, place) if module?(value) && shown(value) == subject

      fact(subject, "value", at: place) { module?(value) ? value : summary(value) }
    end

    # A namespace is opened in many files, and is at home in the one that is named after it.
    def best_place(mod, place)
      word = name_of(mod)[/\w+\z/].downcase
      File.basename(place.first, ".rb").delete("_") == word ? place : Facts.places[mod] || place
    end

    def summary(value)
      case value
      when Numeric, true, false then value.inspect
      else "a #{shown(Kernel.instance_method(:class).bind_call(value))}"
      end
    end

    def describe(mod)
      ancestors = ask(mod, :ancestors).select { |each| name_of(each) }
      methods = own_methods(mod)
      callable = [mod.singleton_class, *extensions(mod)].flat_map { |each| own_methods(each) }.uniq.sort
      # A module that only groups others goes when its last member leaves.
      return if !mod.is_a?(Class) && ancestors.one? && methods.empty? && callable.empty?

      fact(mod, "ancestors") { ancestors - Object.ancestors }
      extends_itself = mod.singleton_class.ancestors.include?(mod)
      fact(mod, "methods", test: extends_itself ? "kept-as-mixin" : "kept") { methods }
      fact(mod, "class methods", test: "kept") { callable }
    end

    def ask(mod, question, *arguments)
      Module.instance_method(question).bind_call(mod, *arguments)
    end

    def extensions(mod)
      mod.singleton_class.ancestors.select { |each| Facts.places.key?(each) }.grep_v(Class)
    end

    # A gem may name a helper of its own after the class.
    def own_methods(mod)
      %w[public protected private].flat_map do |visibility|
        names = ask(mod, :"#{visibility}_instance_methods", false).sort
        names.select! { |name| side.own(ask(mod, :instance_method, name).source_location&.first) }
        names.map { |name| visibility == "public" ? name.to_s : "#{name} (#{visibility})" }
      end
    end
  end
end
