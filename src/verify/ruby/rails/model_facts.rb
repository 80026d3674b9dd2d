# frozen_string_literal: true

module RenestVerify
  # What Active Record and Active Model derive from the names of classes.
  class Facts
    of "table", needs: "ActiveRecord::Base" do
      models.each do |model|
        fact(model, "table") { table(model.table_name) }
        fact(model, "primary key") { Array(model.primary_key).join(", ") } if database?
        stored_names(model) if model.store_full_sti_class && model.store_full_class_name
        delegated_types(model) if source_of(model).include?("delegated_type")
      end
    end

    of "association", needs: "ActiveRecord::Base" do
      models.each do |model|
        # A subclass has the very same associations as its superclass.
        model.reflect_on_all_associations.each do |each|
          association(model, each) if each.active_record == model || each.active_record.abstract_class?
        end
      end
    end

    of "model-name", needs: "ActiveModel::Naming" do
      named = Facts.places.keys.select { |mod| mod.is_a?(Class) && mod.is_a?(ActiveModel::Naming) }
      named.reject { |each| each.try(:abstract_class?) }.each do |model|
        %i[name param_key route_key singular_route_key i18n_key].each do |key|
          fact(model, "model_name.#{key}") { model.model_name.public_send(key) }
        end
        fact(model, "validators", test: "kept") { validators(model) } if model.respond_to?(:validators)
      end
    end

    of "fixture", needs: "ActiveRecord::Base" do
      side.files(%r{\Atest/fixtures/(?!files/).*\.yml\z}).each do |path|
        name = read(path)[/^\s+model_class: *["']?([\w:]+)/, 1] || path[%r{fixtures/(.*)\.yml}, 1].classify
        model = name.safe_constantize
        fact(file("#{side.root}/#{path}"), "class", at: [path, 1]) { model } if model || !side.before?
      end
    end

    private

    # A table's name, which changes if the run renames the table.
    def table(name)
      name && "\u0006#{name}\u0002"
    end

    def stored_names(model)
      fact(model, "name in its type column") { stored(model.sti_name) } if model.base_class != model
      fact(model, "name in polymorphic columns") { stored(model.polymorphic_name) } if polymorphic?
    end

    def association(model, reflection)
      value = ->(what, &block) { fact(model, "#{what} of the association :#{reflection.name}", &block) }
      value.call("class") { reflection.klass } unless reflection.polymorphic?
      value.call("foreign key") { Array(reflection.foreign_key).join(", ") }
      value.call("counter column") { reflection.counter_cache_column } if reflection.options[:counter_cache]
      return if reflection.polymorphic?

      inverse = reflection.try(:inverse_of) if reflection.klass
      value.call("inverse") { inverse&.name } if inverse || !side.before?
      return unless reflection.macro == :has_and_belongs_to_many

      value.call("join table") { table(reflection.join_table) }
      value.call("other key") { reflection.association_foreign_key }
    rescue StandardError
      nil
    end

    def validators(model)
      model.validators.map { |each| "#{shown(each.class)} #{each.try(:attributes)&.join(", ")}".strip }
    end

    def delegated_types(model)
      scopes = model.singleton_methods(false)
      fact(model, "scopes", test: "kept") { scopes }
      fact(model, "generated methods", test: "kept") { model.instance_methods(false) }
      scopes.grep(/_types\z/).each { |name| fact(model, name) { model.public_send(name).map(&:safe_constantize) } }
    end

    # Where no row can name a model, that name is free to change.
    def polymorphic?
      @polymorphic ||= [ActiveRecord::Base.descendants.any? do |model|
        model.reflect_on_all_associations.any?(&:polymorphic?)
      end]
      @polymorphic.first
    end

    def database?
      @database ||= [ActiveRecord::Base.connection.tables.any?]
      @database.first
    rescue StandardError, LoadError
      (@database = [false]).first
    end
  end
end
