# frozen_string_literal: true

module RenestVerify
  # The serializer of each model, on its own and in each controller.
  class Facts
    of "gem", needs: "ActiveModel::Serializer" do
      subjects = Facts.places.keys.grep(Class).select { |each| each.method_defined?(:read_attribute_for_serialization) }
      subjects -= below("ActiveModel::Serializer")
      serializers = Hash.new do |known, namespace|
        known[namespace] = subjects.filter_map do |subject|
          found = ActiveModel::Serializer.serializer_for(subject.allocate, namespace: namespace)
          "#{shown(found)} for #{shown(subject)}" if found
        end
      end
      fact("the app", "serializers", test: "kept") { serializers[nil] }
      controllers.select { |each| each.method_defined?(:namespace_for_serializer) }.each do |controller|
        given = source_of(controller)[/namespace_for_serializer\s*=\s*([\w:]+)/, 1]&.safe_constantize
        fact(controller, "serializers", test: "kept") do
          serializers[given || controller.allocate.namespace_for_serializer]
        end
      end
    end
  end
end
