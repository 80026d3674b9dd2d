# frozen_string_literal: true

module RenestVerify
  # The sidecar files and the collection parameter of each component.
  class Facts
    of "gem", needs: "ViewComponent::Base" do
      below("ViewComponent::Base").each do |component|
        extensions = ActionView::Template.template_handler_extensions + %w[yml yaml]
        fact(component, "sidecar files", test: "kept") { component.sidecar_files(extensions).map { |path| file(path) } }
        name = name_of(component).demodulize
        @listed ||= side.files(/\.(rb|erb|haml|slim)\z/).flat_map { |path| read(path).scan(/(\w+)\.with_collection\b/) }
        next unless !side.before? || @listed.include?([name])

        fact(component, "collection parameter") do
          component.collection_parameter
        end
      end
    end
  end
end
