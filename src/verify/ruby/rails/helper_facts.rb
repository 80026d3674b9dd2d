# frozen_string_literal: true

module RenestVerify
  # The helpers of each controller and mailer, and which of them wins where several define a method.
  class Facts
    of "helper", needs: "ActionView::Base" do
      by_helpers = renderers.group_by { |each| each._helpers.ancestors.select { |mod| Facts.places.key?(mod) } }
      by_helpers.each do |helpers, group|
        methods = helpers.flat_map { |helper| helper.instance_methods(false).product([helper]) }.group_by(&:first)
        winners = methods.filter_map { |name, found| "#{name} from #{shown(found.first.last)}" if found.size > 1 }
        group.each { |renderer| fact(renderer, "helpers", test: "kept") { helpers + winners } }
      end
    end
  end
end
