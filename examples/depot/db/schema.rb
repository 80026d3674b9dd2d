ActiveRecord::Schema[7.2].define(version: 2020_01_01_000000) do
  create_table "items", force: :cascade do |t|
    t.string "name"
  end

  create_table "news", force: :cascade do |t|
    t.string "title"
  end

  create_table "staffs", force: :cascade do |t|
    t.string "name"
  end

  create_table "vehicles", force: :cascade do |t|
    t.string "type"
    t.string "name"
  end
end
