# frozen_string_literal: true

module RenestVerify
  # The class that each factory builds.
  class Facts
    of "gem", needs: "FactoryBot" do
      FactoryBot.factories.each { |factory| fact("FactoryBot", "class of the factory :#{factory.name}") { factory.build_class } }
    end
  end
end
