# frozen_string_literal: true

module RenestVerify
  # The model and the dashboard of each admin controller.
  class Facts
    of "gem", needs: "Administrate::ApplicationController" do
      below("Administrate::ApplicationController").each do |controller|
        resolver = Administrate::ResourceResolver.new(controller.controller_path)
        fact(controller, "model") { resolver.resource_class }
        fact(controller, "dashboard") { resolver.dashboard_class }
        fact(controller, "route helper for a new record") do
          helper = "new_#{resolver.namespace}_#{name_of(resolver.resource_class).underscore.tr("/", "_")}_path"
          if [controller._helpers, Rails.application.routes.url_helpers].any? do |each|
            each.method_defined?(helper)
          end
            "there"
          else
            "missing"
          end
        end
      end
    end
  end
end
