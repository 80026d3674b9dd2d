ActiveRecord::Schema.define(version: 2020_01_01_000000) do
  create_table "staffs", force: :cascade do |t|
    t.string "name"
  end

  create_table "items", force: :cascade do |t|
    t.string "name"
    t.boolean "published"
  end

  create_table "vehicles", force: :cascade do |t|
    t.string "type"
    t.string "name"
    t.integer "staff_id"
  end

  create_table "vehicle_parts", force: :cascade do |t|
    t.string "name"
    t.integer "vehicle_id"
  end

  create_table "notes", force: :cascade do |t|
    t.string "text"
    t.string "subject_type"
    t.integer "subject_id"
  end
end
