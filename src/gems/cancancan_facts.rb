# frozen_string_literal: true

module RenestVerify
  # What each of CanCanCan's declarations loads and authorizes.
  class Facts
    of "gem", needs: "CanCan::ControllerResource" do
      controllers.each do |controller|
        # The gem keeps a declaration's arguments only in the block that it gives to `before_action`.
        blocks = controller._process_action_callbacks.map { |each| each.try(:raw_filter) || each.filter }.grep(Proc)
        blocks.select! { |block| block.source_location&.first&.end_with?("cancan/controller_resource.rb") }
        blocks.each_with_index do |block, at|
          fact(controller, "CanCanCan resource #{at + 1}") { cancan_resource(controller, block.binding) }
        end
      end
    end

    private

    def cancan_resource(controller, declaration)
      instance = controller.new
      instance.params = ActionController::Parameters.new(controller: controller.controller_path, action: "show")
      name, options = %i[resource_name options].map { |each| declaration.local_variable_get(each) }
      resource = controller.cancan_resource_class.new(instance, name, options.dup)
      "#{shown(resource.send(:resource_class))} as @#{resource.send(:instance_name)}#{", a parent" if resource.parent?}"
    end
  end
end
