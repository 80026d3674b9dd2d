# frozen_string_literal: true

module RenestVerify
  # The policy of each class, also in each namespace that an array can name.
  class Facts
    of "gem", needs: "Pundit::PolicyFinder" do
      classes = Facts.places.keys.grep(Class)
      policies = classes.select { |each| name_of(each).end_with?("Policy") }
      (classes - policies).each do |subject|
        wanted = policy_name(subject)
        found = policies.select { |each| "::#{name_of(each)}".end_with?("::#{wanted}") }
        policy = wanted.safe_constantize
        fact(subject, "Pundit policy") { policy } if policy || !side.before?
        next unless subject.respond_to?(:model_name)

        fact(subject, "Pundit policies in namespaces", test: "kept") do
          found - [policy]
        end
      end
    end

    private

    # Pundit asks for the `model_name`, which fails for a decorator without a model.
    def policy_name(subject)
      Pundit::PolicyFinder.new(subject).send(:find, subject).to_s
    rescue StandardError
      "none"
    end
  end
end
