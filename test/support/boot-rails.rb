# Boots the app in the working directory against ../app.sqlite3, and runs ../probe.rb.
# The first boot builds and seeds the database. A later one migrates it, or with "rollback" takes that back.
database = File.expand_path("../app.sqlite3")
is_new = !File.exist?(database)
ENV.update("RAILS_ENV" => "test", "DATABASE_URL" => "sqlite3:#{database}")
require "./config/environment"
ActiveRecord::Migration.verbose = false
migrations = ActiveRecord::Base.connection.migration_context

if is_new
  ["db/schema.rb", "../seed.rb"].select { |file| File.exist?(file) }.each { |file| load file }
elsif ARGV.include?("rollback")
  migrations.rollback
else
  migrations.migrate
end

def visit(path, verb = :get, **options)
  browser = ActionDispatch::Integration::Session.new(Rails.application)
  browser.process(verb, path, **options)
  puts [path, browser.response.status, browser.response.body.squish].join(" ")
end

if ARGV.include?("rows") || ARGV.include?("rollback")
  db = ActiveRecord::Base.connection
  (db.tables - %w[schema_migrations ar_internal_metadata]).sort.each { |table| p db.select_rows("SELECT * FROM #{table}") }
else
  load "../probe.rb"
  Rails.application.eager_load!
end
