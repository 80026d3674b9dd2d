# frozen_string_literal: true

module RenestVerify
  # The templates, layouts, helpers and translations that Rails finds by the names of classes and the paths of views.
  class Facts
    LAZY_KEY = /\b(?:t|translate)[( ]\s*:?["']\.([\w.]+)["']/.freeze
    RENDERED = %r{\brender[( ]\s*(?:(?:partial|template|layout): *|:(?:partial|template|layout) *=> *)?["']([\w/]+/\w+)["']}.freeze

    of "view", needs: "ActionView::Base" do
      renderers.each do |renderer|
        templates_of(renderer).each { |name, files| fact(renderer, "template #{name}") { files } }
        fact(renderer, "layout") { layout_of(renderer) }
      end
      side.files(%r{(\A|/)app/(views|controllers|helpers|mailers)/}).each do |path|
        missing = read(path).scan(RENDERED).flatten.uniq.select { |name| template(name).empty? }
        fact(file("#{side.root}/#{path}"), "missing templates", test: "no-more", at: [path, 1]) { missing } if read(path).match?(RENDERED)
      end
      Facts.places.keys.select { |each| each.is_a?(Class) && each.method_defined?(:to_partial_path) }.each do |model|
        files = template(model.allocate.to_partial_path)
        fact(model, "partial") { files } if files.any? || !side.before?
      rescue StandardError
        next
      end
    end

    of "helper", needs: "ActionView::Base" do
      renderers.group_by { |renderer| renderer._helpers.ancestors.select { |each| Facts.places.key?(each) } }.each do |helpers, group|
        rivals = helpers.flat_map { |helper| helper.instance_methods(false).map { |name| [name, helper] } }.group_by(&:first)
        winners = rivals.filter_map { |name, found| "#{name} from #{shown(found.first.last)}" if found.size > 1 }
        group.each { |renderer| fact(renderer, "helpers", test: "kept") { helpers + winners } }
      end
    end

    of "translation", needs: "ActionView::Base" do
      all_templates.each do |name, paths|
        paths.select { |path| side.own(path) }.each { |path| translate(file(path), name.gsub(%r{/_?}, "."), side.own(path)) }
      end
      renderers.each do |renderer|
        scope = renderer.controller_path.tr("/", ".")
        renderer.action_methods.each { |action| translate_action(renderer, scope, action) }
      end
    end

    private

    def renderers
      (controllers + below("ActionMailer::Base").reject(&:abstract?)).select { |each| each.respond_to?(:_layout) }
    end

    # By name without extensions, the files in one folder of views.
    def templates_in(root)
      (@templates ||= {})[root] ||= Dir.glob("**/*.*", base: root).sort.group_by { |path| path.sub(%r{\.[^/]*\z}, "") }
                                       .transform_values { |paths| paths.map { |path| File.join(root, path) } }
    end

    # A view in an earlier folder hides that in a later one.
    def templates_for(renderer)
      roots = renderer.view_paths.map(&:to_s)
      (@merged ||= {})[roots] ||= roots.reverse.map { |root| templates_in(root) }.reduce({}, :merge)
    end

    def all_templates
      @all_templates ||= renderers.map { |each| templates_for(each) }.uniq(&:object_id).reduce({}, :merge)
    end

    def template(name)
      (all_templates[name] || all_templates[name.sub(%r{[^/]+\z}) { |last| "_#{last}" }] || []).map { |path| file(path) }
    end

    # All that a controller or mailer finds by a short name.
    def templates_of(renderer)
      templates = templates_for(renderer)
      by_folder = (@by_folder ||= {}.compare_by_identity)[templates] ||= templates.group_by { |name, _| File.dirname(name) }
      prefixes = renderer.respond_to?(:mailer_name) ? Array(renderer.default[:template_path] || renderer.mailer_name) : renderer._prefixes
      found = prefixes.reverse.flat_map { |prefix| by_folder.fetch(prefix.to_s, []) }
      found.to_h { |name, paths| [File.basename(name), paths.map { |path| file(path) }] }
    end

    def layout_of(renderer)
      renderer.ancestors.grep(Class).take_while { |each| each.respond_to?(:_layout) }.each do |each|
        return each._layout.is_a?(Proc) ? "computed" : each._layout unless each._layout.nil? || each._layout.is_a?(String)

        name = (each._layout || each.controller_path).to_s.delete_prefix("layouts/")
        files = templates_for(renderer)["layouts/#{name}"]
        return files&.map { |path| file(path) } if files || each._layout
      end
      nil
    end

    def translate(subject, scope, path)
      read(path).scan(LAZY_KEY).flatten.uniq.each { |key| translation(subject, "t(\".#{key}\")", ["#{scope}.#{key}"], [path, 1]) }
    end

    def translate_action(renderer, scope, action)
      path, line = renderer.instance_method(action).source_location if renderer.method_defined?(action)
      return unless side.own(path)

      body = read(side.own(path)).lines.drop(line).take_while { |text| !text.match?(/\A\s*def /) }.join
      keys = body.scan(LAZY_KEY).flatten.uniq
      keys << "subject" if renderer.respond_to?(:mailer_name) && !body.include?("subject")
      keys.each { |key| translation(renderer, "t(\".#{key}\") in #{action}", ["#{scope}.#{action}.#{key}", "#{scope}.#{key}"]) }
    end

    # One line for each locale that has the key.
    def translation(subject, label, keys, place = nil)
      fact(subject, label, test: "kept", at: place) do
        I18n.available_locales.filter_map do |locale|
          text = keys.filter_map { |key| I18n.t(key, locale: locale, default: nil, fallback: false) }.first
          "#{locale}: #{text.to_s.gsub(/0x\h+/, "")[0, 60]}" if text
        end
      end
    end
  end
end
