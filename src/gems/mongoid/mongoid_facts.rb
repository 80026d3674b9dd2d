# frozen_string_literal: true

module RenestVerify
  # The collections, stored names and associations of Mongoid's models.
  class Facts
    of "gem", needs: "Mongoid::Document" do
      below("Mongoid::Document").grep(Class).each do |model|
        fact(model, "collection") { model.collection_name } unless model.embedded?
        fact(model, "_type") { model.new["_type"] }
        model.relations.each_value do |relation|
          fact(model, "association :#{relation.name}") do
            [(relation.klass unless relation.polymorphic?), relation.inverse, relation.try(:foreign_key),
             relation.try(:inverse_foreign_key)]
          end
        end
      end
    end
  end
end
