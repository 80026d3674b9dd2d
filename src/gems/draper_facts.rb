# frozen_string_literal: true

module RenestVerify
  # The decorator of each model, and the model and collection of each decorator.
  class Facts
    of "gem", needs: "Draper::Decorator" do
      below("Draper::Decoratable").grep(Class).each do |model|
        fact(model, "decorator") { model.decorator_class }
      end
      below("Draper::Decorator").each do |decorator|
        fact(decorator, "model") { decorator.object_class }
        fact(decorator, "decorator for collections") { decorator.collection_decorator_class }
      end
    end
  end
end
