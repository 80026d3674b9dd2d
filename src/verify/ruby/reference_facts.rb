# frozen_string_literal: true

module RenestVerify
  # What each constant in the project's code reaches.
  class Facts
    of "reference" do
      found = walkers.flat_map { |path, walker| walker.references.map { |each| [path, each] } }
      found.each do |path, reference|
        scope = reference.scope
        owner = scope.owner.is_a?(Array) ? member(*scope.owner) : scope.owner || file("#{side.root}/#{path}")
        side.write("facts", "reference", shown(owner), scope.method_name, reference.written, target(reference), path,
                   reference.line)
      end
    end

    private

    def target(reference)
      value = reference.value
      return "nothing" if CodeWalker::UNRESOLVED.equal?(value)
      return shown(value) if module?(value)

      "#{holder_of(reference)} (#{summary(value)})"
    end

    # A value has no name of its own, so it goes by the class or module that holds it.
    def holder_of(reference)
      *outer, name = reference.written.split("::")
      nesting = reference.scope.nesting
      start = if outer.empty?
                nesting.first || Object
              else
                CodeWalker.resolve(outer.join("::").sub(/\A\z/, "::Object"),
                                   nesting)
              end
      holders = [*(nesting if outer.empty?), *start.ancestors, Object]
      member(holders.find { |each| each.const_defined?(name, false) } || Object, name)
    end
  end
end
