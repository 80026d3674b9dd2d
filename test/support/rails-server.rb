# frozen_string_literal: true

# Loads Rails once, and boots each app that it is asked for in a fork, which spares most of a boot's time.
# A request is a line of JSON on standard input, {"root": folder}, and the answer is a line on standard output.
require "json"
require "stringio"
require "rails"
%w[active_record active_job action_controller action_mailer action_view].each { |name| require "#{name}/railtie" }

def visit(path, verb = :get, **options)
  browser = ActionDispatch::Integration::Session.new(Rails.application)
  browser.process(verb, path, **options)
  puts [path, browser.response.status, browser.response.body.squish].join(" ")
end

# One run of a fixture's app. Its database, seed.rb and probe.rb lie beside it.
class Boot
  def initialize(root)
    Dir.chdir(root)
    @database = File.expand_path("../app.sqlite3")
    @first = !File.exist?(@database)
    ENV["DATABASE_URL"] = "sqlite3:#{@database}"
  end

  # The first boot builds and seeds the database. The second migrates it, and in the end takes that back.
  # Each gives what the probe printed, and the rows that it leaves.
  def run
    $stdout = StringIO.new
    start
    @first ? seed : migrated = migrations.migrate
    probe
    migrations.rollback(migrated.size) if migrated&.any?
    { output: $stdout.string.scrub, rows: rows }
  rescue Exception => e # rubocop:disable Lint/RescueException -- a SyntaxError is a result too
    { output: "#{$stdout.string}failed: #{e.class}: #{e.message}\n#{e.backtrace.first(8).join("\n")}".scrub }
  end

  private

  def start
    require "./config/environment"
    ActiveRecord::Migration.verbose = false
    connection.execute("PRAGMA synchronous = OFF")
  end

  def seed = ["db/schema.rb", "../seed.rb"].select { |file| File.exist?(file) }.each { |file| load file }

  # A probe calls `exit` where the app cannot be loaded eagerly.
  def probe
    load "../probe.rb"
    Rails.application.eager_load!
  rescue SystemExit => e
    raise unless e.success?
  end

  def connection = ActiveRecord::Base.connection

  # Rails 7.2 moved the migrations from the connection to its pool.
  def migrations = [connection.pool, connection].find { |one| one.respond_to?(:migration_context) }.migration_context

  def rows
    tables = connection.tables - %w[schema_migrations ar_internal_metadata]
    tables.sort.to_h { |table| [table, connection.select_rows("SELECT * FROM #{table}").inspect] }
  end
end

# Rails would load these only once the app is configured. The difference shows only where an initializer sets
# something like `config.active_record`, which may then come too late. RENEST_COLD_BOOT=1 rules that out.
def preload
  %w[zeitwerk active_support/all active_record/connection_adapters/sqlite3_adapter].each { |path| require path }
  [ActiveSupport, ActiveModel, ActiveRecord, ActionDispatch, ActionView, ActionController].each(&:eager_load!)
  %w[
    ActiveRecord::Base ActiveRecord::Schema ActiveRecord::Tasks::DatabaseTasks ActiveJob::Base ActionMailer::Base
    ActiveRecord::ConnectionAdapters::ConnectionPool ActionController::Base ActionView::Base
    ActionDispatch::Routing::RouteSet ActionDispatch::Routing::Mapper ActionDispatch::Integration::Session
  ].each(&:constantize)
end

# There is an answer however the fork ends, or the test would wait for ever.
def boot_in_fork(root)
  reader, writer = IO.pipe
  child = fork do
    GC.disable
    writer.write(JSON.generate(Boot.new(root).run))
    exit!(0)
  end
  writer.close
  answer = reader.read.tap { reader.close }
  _, status = Process.wait2(child)
  answer.empty? ? JSON.generate(output: "failed: Ruby ended with no result (#{status})") : answer
end

ENV["RAILS_ENV"] = "test"
preload unless ENV["RENEST_COLD_BOOT"]
$stdout.sync = true
$stdin.each_line { |line| puts boot_in_fork(JSON.parse(line).fetch("root")) }
