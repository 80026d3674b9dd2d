# The gems that each Rails is tested with. docs/testing.md says how to add one.
source "https://rubygems.org"

gem "rails", "~> #{@rails}.0"

# The gems that renest has rules for. A fixture asks for them by name.
gem "devise"
gem "fabrication"
gem "factory_bot"

# These take long to install, so only one Rails has them.
if @rails == "7.2"
  %w[
    active_model_serializers activeadmin acts-as-taggable-on administrate audited cancancan carrierwave
    decent_exposure delayed_job_active_record draper flipper-active_record friendly_id graphql haml mongoid noticed
    paper_trail public_activity pundit rails-observers resque sequel shrine sidekiq solid_queue view_component
  ].each { |name| gem name }
end

# Rails depends on these, and nothing here uses them. Later versions need Prism or libyaml, and are slow to compile.
gem "irb", "< 1.17"
gem "rdoc", "< 6.4"

if @rails < "8"
  # The last versions that come precompiled for the RubyGems of Ruby 3.1.
  gem "nokogiri", "~> 1.17.2"
  gem "sqlite3", "~> 1.7"
else
  gem "sqlite3", "~> 2.1"
end

# Before 7.1, Active Support counts on this gem to require "logger", which it stopped doing in 1.3.5.
gem "concurrent-ruby", "< 1.3.5" if @rails < "7.1"
