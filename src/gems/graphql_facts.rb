# frozen_string_literal: true

module RenestVerify
  # The definition of each GraphQL schema.
  class Facts
    of "gem", needs: "GraphQL::Schema" do
      below("GraphQL::Schema").each do |schema|
        fact(schema, "GraphQL schema") { schema.to_definition.lines.map(&:strip).reject(&:empty?).sort }
      end
    end
  end
end
