# frozen_string_literal: true

module RenestVerify
  # The translations that Rails finds by the path of a view, or by the name of a controller or mailer.
  class Facts
    LAZY_KEY = /\b(?:t|translate)[( ]\s*:?["']\.([\w.]+)["']/.freeze
    FULL_KEY = /\b(?:t|translate)[( ]\s*:?["'](\w+\.[\w.]*\w)["']\s*(?:[)%]|$|,(?!.*\b(?:scope|default)\b))/.freeze

    of "translation", needs: "ActionView::Base" do
      all_templates.each do |name, paths|
        paths.each { |path| translate(file(path), name.gsub(%r{/_?}, "."), side.own(path)) if side.own(path) }
      end
      side.files(%r{(\A|/)app/.*\.(rb|erb|haml|slim)\z}).each do |path|
        keys = read(path).scan(FULL_KEY).flatten.uniq
        next if keys.empty? || !affected?(path)

        fact(file("#{side.root}/#{path}"), "missing translations", test: "no-more", at: [path, 1]) do
          keys.reject { |key| I18n.exists?(key) }
        end
      end
      renderers.each do |renderer|
        scope = renderer.controller_path.tr("/", ".")
        renderer.action_methods.each { |action| translate_action(renderer, scope, action) }
      end
    end

    private

    # Loading every locale takes seconds, so a key is looked up only if the file that has it, or a locale, differs.
    def affected?(path)
      @locales_differ ||= [[side, side.other].any? { |each| each.files(%r{locales/}).any? { each.changed?(_1) } }]
      @locales_differ.first || side.changed?(path)
    end

    def translate(subject, scope, path)
      return unless affected?(path)

      read(path).scan(LAZY_KEY).flatten.uniq.each do |key|
        translation(subject, "t(\".#{key}\")", ["#{scope}.#{key}"], [path, 1])
      end
    end

    def translate_action(renderer, scope, action)
      path, line = renderer.instance_method(action).source_location if renderer.method_defined?(action)
      return unless side.own(path) && (affected?(side.own(path)) || affected?(Facts.places[renderer].first))

      body = read(side.own(path)).lines.drop(line).take_while { |text| !text.match?(/\A\s*def /) }.join
      keys = body.scan(LAZY_KEY).flatten.uniq
      keys << "subject" if renderer.respond_to?(:mailer_name) && !body.include?("subject")
      keys.each do |key|
        translation(renderer, "t(\".#{key}\") in #{action}", ["#{scope}.#{action}.#{key}", "#{scope}.#{key}"])
      end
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
