# frozen_string_literal: true

module RenestVerify
  # The tables and associations of Sequel's models.
  class Facts
    of "gem", needs: "Sequel::Model" do
      below("Sequel::Model").each do |model|
        fact(model, "table") { model.table_name }
        model.all_association_reflections.each do |reflection|
          fact(model, "association :#{reflection[:name]}") do
            [reflection.associated_class, *reflection.values_at(:key, :left_key, :right_key, :join_table).compact]
          end
        end
      end
    end
  end
end
