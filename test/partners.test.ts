import { expect, test } from "vitest";
import { openFiles, planRecipe, rename } from "../src/index.js";

const APP = {
  "Gemfile.lock": "GEM\n  specs:\n    pundit (2.5.2)\n    draper (4.0.6)\n",
  "config/application.rb": "module Depot\n  class Application < Rails::Application\n  end\nend\n",
  "app/models/item.rb": "class Item < ActiveRecord::Base\nend\n",
  "app/policies/item_policy.rb": "class ItemPolicy\nend\n",
  "app/policies/desk/item_policy.rb": "module Desk\n  class ItemPolicy\n  end\nend\n",
  "app/decorators/item_decorator.rb": "class ItemDecorator < Draper::Decorator\n  delegate_all\nend\n",
};

const stepsOf = (...pairs) => pairs.map(([from, to]) => ({ transform: rename, options: { from, to } }));
const pathsOf = ({ result }, folder) => result.paths.filter((path) => path.startsWith(folder)).toSorted();

test("a later step that gives a partner the name that it has got has nothing to do", async () => {
  const made = await planRecipe(await openFiles(APP), stepsOf(["Item", "Product"], ["ItemPolicy", "ProductPolicy"]));
  expect(made).toMatchObject({ refused: false, messages: ["ItemPolicy is already renamed to ProductPolicy."] });
  expect(pathsOf(made, "app/policies")).toEqual([
    "app/policies/desk/product_policy.rb",
    "app/policies/product_policy.rb",
  ]);
});

test("a later step gives a partner another name by its old one", async () => {
  const steps = stepsOf(["Item", "Product"], ["ItemDecorator", "LabelDecorator"]);
  const made = await planRecipe(await openFiles(APP), steps);
  expect(pathsOf(made, "app/decorators")).toEqual(["app/decorators/label_decorator.rb"]);
  expect(made.result.file("app/models/product.rb").text).toContain("decorator_class(*)\n    ::LabelDecorator\n");
  expect(await planRecipe(made.result, steps)).toMatchObject({ changes: [], refused: false });
});

test("partners follow a model through a second rename, and nothing is written twice", async () => {
  const made = await planRecipe(await openFiles(APP), stepsOf(["Item", "Product"], ["Product", "Ware"]));
  expect(pathsOf(made, "app/policies")).toEqual(["app/policies/desk/ware_policy.rb", "app/policies/ware_policy.rb"]);
  expect(made.result.file("app/models/ware.rb").text.match(/::\w+(Policy|Decorator)/g)).toEqual([
    "::WarePolicy",
    "::WareDecorator",
  ]);
});

test("a model does not follow its partner", async () => {
  const made = await planRecipe(await openFiles(APP), stepsOf(["ItemDecorator", "ProductDecorator"]));
  expect(pathsOf(made, "app/models")).toEqual(["app/models/item.rb"]);
});

test("a controller may come to name a model that needed an unseen loader already", async () => {
  const files = {
    "config/application.rb": APP["config/application.rb"].replace(
      "Application\n",
      "Application\n    config.load_defaults 7.1\n",
    ),
    "app/models/item.rb": "class Item < ActiveRecord::Base\n  include Stamped\nend\n",
    "app/controllers/items_controller.rb":
      "class ItemsController < ActionController::Base\n  def create = params.require(:item)\nend\n",
    "lib/stamped.rb": "module Stamped\nend\n",
  };
  const made = await planRecipe(await openFiles(files), stepsOf(["Item", "Product"]));
  expect(made.skipped).toEqual([]);
  expect(made.result.file("app/controllers/items_controller.rb").text).toContain("wrap_parameters ::Product");
});

test.each([
  ["index", "render json: Item.where(sold: true)", "act app/controllers/items_controller.rb"],
  ["search", "render json: Item.all", "act app/controllers/items_controller.rb"],
  ["index", "respond_with found", "act app/controllers/items_controller.rb"],
  ["index", 'render json: Item.all, root: "items"', "maybe app/models/item.rb"],
  ["index", "render json: { count: 1 }", "maybe app/models/item.rb"],
  ["show", "render json: found", "maybe app/models/item.rb"],
])("the root key of an empty list is listed for `def %s = %s` as %s", async (action, code, note) => {
  const files = {
    ...APP,
    "Gemfile.lock": "GEM\n  specs:\n    active_model_serializers (0.10.15)\n",
    "config/initializers/json.rb": "ActiveModelSerializers.config.adapter = :json\n",
    "app/serializers/item_serializer.rb": "class ItemSerializer < ActiveModel::Serializer\nend\n",
    "app/controllers/items_controller.rb": `class ItemsController < ActionController::API\n  def ${action}\n    ${code}\n  end\nend\n`,
  };
  const { review } = await planRecipe(await openFiles(files), stepsOf(["Item", "Product"]));
  const notes = review.filter(({ message }) => message.includes("root key"));
  expect(notes.map(({ level, path }) => `${level} ${path}`)).toEqual([note]);
});

test("a model is renamed in an app whose concerns are all in a module Concerns", async () => {
  const files = { ...APP, "app/models/concerns/priced.rb": "module Concerns\n  module Priced\n  end\nend\n" };
  const made = await planRecipe(await openFiles(files), stepsOf(["Item", "Product"]));
  expect(made.skipped).toEqual([]);
  expect(made.result.file("app/models/product.rb").text).toContain("def self.model_name");
});
