# frozen_string_literal: true

module RenestVerify
  # The class that `%li[record]` gives an element, in a project that has such a tag.
  class Facts
    OBJECT_REFERENCE = /^[ \t]*(?:[%.#][\w:-]+)+(?:\{.*\}|\(.*\))*\[/.freeze

    of "gem", needs: "Haml::ObjectRef" do
      next if side.files(/\.haml\z/).none? { |path| read(path).match?(OBJECT_REFERENCE) }

      models.each do |model|
        fact(model, "class of its elements in Haml") { Haml::ObjectRef.parse([blank_record(model)])["class"] }
      end
    end
  end
end
