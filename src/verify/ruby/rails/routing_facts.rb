# frozen_string_literal: true

module RenestVerify
  # Where requests go, and how their parameters arrive.
  class Facts
    of "route", needs: "Rails::Engine" do
      Rails.application.try(:reload_routes_unless_loaded)
      [Rails.application.class, *below("Rails::Engine")].uniq.each do |engine|
        place = [side.own(engine.root.join("config/routes.rb")), 1]
        routes_of(engine).each { |label, found| fact(engine, "route #{label}", at: place) { found.join(", then ") } }
        engine.routes.routes.select(&:name).each do |route|
          fact(engine, "route helper #{route.name}_path", at: place) do
            route.path.spec.to_s.delete_suffix("(.:format)")
          end
        end
        fact(engine, "route proxies", test: "kept", at: place) { engine.routes.mounted_helpers.instance_methods }
        fact(engine, "models with `resolve`", test: "kept", at: place) { resolved(engine.routes) }
      end
    end

    of "parameters", needs: "ActionController::ParamsWrapper" do
      controllers.each do |controller|
        options = controller._wrapper_options
        # The key is free to change in a controller that never reads it.
        next if side.before? && (options.format.empty? || !source_of(controller).match?(reads_key(options.name)))

        fact(controller, "key for wrapped parameters") { options.name }
        next unless defined?(ActiveRecord) && database?

        fact(controller, "wrapped parameters") do
          # Rails adds the alias `id_value` only when the model is first used.
          options.model.try(:define_attribute_methods)
          options.include&.map(&:to_s)&.sort || "all"
        end
      end
    end

    of "setting", needs: "Rails::Application" do
      app = Rails.application
      fact(app.class, "session cookie") { app.config.session_options[:key] }
      fact(app.class, "app in GlobalIDs") { GlobalID.app } if defined?(GlobalID)
      controllers.each do |controller|
        fact(controller, "callbacks", test: "kept") do
          controller._process_action_callbacks.map(&:filter).grep(Symbol).uniq
        end
      end
    end

    private

    def reads_key(name)
      /\bparams\s*(\[|&?\.\s*(require|fetch|dig|expect)[ (])\s*[:"']?#{Regexp.escape(name.to_s)}\b/
    end

    def routes_of(engine)
      routes = engine.routes.routes.reject(&:internal)
      routes.group_by { |route| "#{route.verb} #{route.path.spec}".strip.delete_suffix("(.:format)") }
            .transform_values { |group| group.map { |route| endpoint(route) }.uniq }
    end

    def endpoint(route)
      path, action = route.defaults.values_at(:controller, :action)
      return shown(mounted(route.app)) unless path

      controller = "#{path.to_s.camelize}Controller".safe_constantize
      "#{controller ? shown(controller) : "a missing controller"}##{action}"
    end

    def mounted(app)
      app = app.app if app.is_a?(ActionDispatch::Routing::Mapper::Constraints)
      app.is_a?(Module) ? app : app.class
    end

    def resolved(routes)
      return unless defined?(ActiveModel::Naming)

      Facts.places.keys.grep(ActiveModel::Naming).select do |each|
        routes.polymorphic_mappings.key?(each.model_name.name)
      end
    end
  end
end
