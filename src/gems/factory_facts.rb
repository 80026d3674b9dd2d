# frozen_string_literal: true

module RenestVerify
  # The class that each factory builds. An app may load its factories only for its tests.
  class Facts
    of "gem" do
      next unless Gem.loaded_specs.key?("factory_bot")

      require "factory_bot"
      FactoryBot.find_definitions if FactoryBot.factories.none?
      FactoryBot.factories.each { |factory| fact("FactoryBot", "factory :#{factory.name}") { factory.build_class } }
    end

    of "gem" do
      next unless Gem.loaded_specs.key?("fabrication")

      require "fabrication"
      Fabrication.manager.load_definitions if Fabrication.manager.empty?
      Fabrication.manager.schematics.each { |name, each| fact("Fabrication", "fabricator :#{name}") { each.klass } }
    end
  end
end
