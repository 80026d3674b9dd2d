# frozen_string_literal: true

module RenestVerify
  # The names under which gems store what they know of a record.
  class Facts
    of "gem", needs: "Flipper" do
      words = side.files(/\.(rb|erb|haml|slim)\z/).flat_map { |path| read(path).lines.grep(/flipper/i) }.join.downcase
      Facts.places.keys.grep(Class).select { |each| each.method_defined?(:flipper_id) }.each do |actor|
        # Every record has an id for Flipper, and most are never given to it.
        if side.before? && !actor.include?(Flipper::Identifier) && !words.include?(name_of(actor).demodulize.underscore)
          next
        end

        fact(actor, "Flipper id") { blank_record(actor).flipper_id }
      end
    end

    of "gem", needs: "PublicActivity::Common" do
      below("PublicActivity::Common").grep(Class).each do |model|
        fact(model, "key of an activity") { blank_record(model).send(:prepare_key, :create) }
      end
    end

    of "gem", needs: "Noticed::Event" do
      below("Noticed::Event").each do |notifier|
        scope = "notifiers.#{name_of(notifier).underscore.tr("/", ".")}"
        fact(notifier, "translations") { I18n.t(scope, default: nil)&.to_s }
      end
    end
  end
end
