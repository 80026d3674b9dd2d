# frozen_string_literal: true

# At the top level, so that no constant of renest's is in its lexical scope.
RENEST_LOOKUP = ->(namespace, name) { namespace.module_eval(name) }

module RenestVerify
  # Goes through a file's syntax tree, and asks Ruby what each constant in it reaches.
  class CodeWalker
    Node = RubyVM::AbstractSyntaxTree::Node
    UNRESOLVED = Object.new.freeze

    # `nesting` is as `Module.nesting`. References are gathered by the class or file, and the method, that they are in.
    Scope = Struct.new(:nesting, :owner, :method_name)
    Reference = Struct.new(:scope, :written, :value, :line)

    attr_reader :references, :definitions

    def self.resolve(path, nesting)
      head = path[/\A\w*/]
      home = nesting.find { |each| !head.empty? && each.const_defined?(head, false) }
      RENEST_LOOKUP.call(home || nesting.first || Object, path)
    rescue StandardError, ScriptError, SystemExit
      UNRESOLVED
    end

    def initialize(tree)
      @references = []
      @definitions = []
      visit(tree, Scope.new([]))
    end

    private

    def visit(node, scope)
      return node.each { |child| visit(child, scope) } if node.is_a?(Array)
      return unless node.is_a?(Node)

      case node.type
      when :CONST, :COLON2, :COLON3 then reference(node, scope)
      when :CLASS, :MODULE then definition(node, scope)
      when :SCLASS then singleton(node, scope)
      when :DEFN, :DEFS then visit(node.children, Scope.new(scope.nesting, scope.owner, node.children[-2]))
      when :CALL then call(node, scope)
      when :CDECL then assignment(node, scope)
      else visit(node.children, scope)
      end
    end

    def path_of(node)
      case node.type
      when :CONST then node.children[0].to_s
      when :COLON3 then "::#{node.children[0]}"
      when :COLON2 then (outer = node.children[0] && path_of(node.children[0])) && "#{outer}::#{node.children[1]}"
      end
    end

    def reference(node, scope)
      path = path_of(node)
      return visit(node.children, scope) unless path

      @references << Reference.new(scope, path, CodeWalker.resolve(path, scope.nesting), node.first_lineno)
    end

    # `Sequel::Model(:items)` stands for the class that the method is named after.
    def call(node, scope)
      receiver, name, arguments = node.children
      path = name.match?(/\A[A-Z]/) && (outer = path_of(receiver)) && "#{outer}::#{name}"
      value = path ? CodeWalker.resolve(path, scope.nesting) : UNRESOLVED
      return visit(node.children, scope) if UNRESOLVED.equal?(value)

      @references << Reference.new(scope, path, value, node.first_lineno)
      visit(arguments, scope)
    end

    # The constant that a definition names. Nothing, if that part of the file has not run.
    def defined(target, scope)
      outer = outer_path_of(target) if target.is_a?(Node)
      namespace = outer ? CodeWalker.resolve(outer, scope.nesting) : scope.nesting.first || Object
      name = target.is_a?(Node) ? target.children.last : target
      return unless Module === namespace && namespace.const_defined?(name, false) # rubocop:disable Style/CaseEquality

      [namespace, name, CodeWalker.resolve(name.to_s, [namespace])]
    end

    def outer_path_of(target)
      target.type == :COLON3 ? "::Object" : target.children[0] && path_of(target.children[0])
    end

    def definition(node, scope)
      namespace, name, mod = defined(node.children[0], scope)
      return unless Module === mod # rubocop:disable Style/CaseEquality

      @definitions << [namespace, name, mod, node.first_lineno]
      visit(node.children[1], Scope.new(scope.nesting, mod)) if node.type == :CLASS
      visit(node.children.last, Scope.new([mod, *scope.nesting], mod))
    end

    def singleton(node, scope)
      inner = node.children[0].type == :SELF && !scope.method_name && scope.nesting.first&.singleton_class
      visit(node.children, Scope.new([*inner || [], *scope.nesting], scope.owner, scope.method_name))
    end

    def assignment(node, scope)
      found = defined(node.children[0], scope)
      @definitions << [*found, node.first_lineno] if found
      # A constant that moves takes its value's code along.
      visit(node.children.last, Scope.new(scope.nesting, found ? found.first(2) : scope.owner))
    end
  end
end
