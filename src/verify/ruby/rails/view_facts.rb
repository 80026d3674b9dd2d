# frozen_string_literal: true

module RenestVerify
  # The templates and layouts that Rails finds by the names of classes.
  class Facts
    RENDERS = /\brender[( ]\s*(?::?(?:partial|template|layout)(?::| *=>) *)?["']|Template Dependency: /.freeze
    RENDERED = %r{(?:#{RENDERS})([\w/]+/\w+)["'\s]}.freeze

    of "view", needs: "ActionView::Base" do
      renderers.each do |renderer|
        templates_of(renderer).each { |name, files| fact(renderer, "template #{name}") { files } }
        fact(renderer, "layout") { layout_of(renderer) }
      end
      side.files(%r{(\A|/)app/(views|controllers|helpers|mailers)/}).each do |path|
        missing = read(path).scan(RENDERED).flatten.uniq.select { |name| template(name).empty? }
        next unless read(path).match?(RENDERED)

        fact(file("#{side.root}/#{path}"), "missing templates", test: "no-more", at: [path, 1]) do
          missing.map { |name| unsearched_templates.fetch(name, name) }
        end
      end
      Facts.places.keys.select { |each| each.is_a?(Class) && each.method_defined?(:to_partial_path) }.each do |model|
        path = model.allocate.to_partial_path
        # A form builder's partial has no folder, and is sought in that of each view.
        files = path.include?("/") ? template(path) : all_templates.keys.grep(%r{/_#{path}\z}).flat_map { template(_1) }
        fact(model, "partial") { files } if files.any? || !side.before?
      rescue StandardError
        next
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
      (all_templates[name] || all_templates[name.sub(%r{[^/]+\z}) do |last|
        "_#{last}"
      end] || []).map { |path| file(path) }
    end

    # An engine that is switched off in this environment has templates too. Each goes by its file, which may have moved.
    def unsearched_templates
      @unsearched_templates ||= side.files(%r{(\A|/)app/views/}).sort.to_h do |path|
        name = path.sub(%r{.*?app/views/}, "").sub(%r{/_?([^/.]+)[^/]*\z}, '/\1')
        [name, file("#{side.root}/#{path}")]
      end
    end

    # All that a controller or mailer finds by a short name.
    def templates_of(renderer)
      templates = templates_for(renderer)
      by_folder = (@by_folder ||= {}.compare_by_identity)[templates] ||= templates.group_by do |name, _|
        File.dirname(name)
      end
      prefixes = prefixes_of(renderer)
      found = prefixes.reverse.flat_map { |prefix| by_folder.fetch(prefix.to_s, []) }
      found.to_h { |name, paths| [File.basename(name), paths.map { |path| file(path) }] }
    end

    def prefixes_of(renderer)
      return renderer._prefixes unless renderer.respond_to?(:mailer_name)

      Array(renderer.default[:template_path] || renderer.mailer_name)
    end

    def layout_of(renderer)
      renderer.ancestors.grep(Class).take_while { |each| each.respond_to?(:_layout) }.each do |each|
        unless each._layout.nil? || each._layout.is_a?(String)
          return each._layout.is_a?(Proc) ? "computed" : each._layout
        end

        name = (each._layout || each.controller_path).to_s.delete_prefix("layouts/")
        files = templates_for(renderer)["layouts/#{name}"]
        return files&.map { |path| file(path) } if files || each._layout
      end
      nil
    end
  end
end
