# Prints, as JSON, the classes and modules of the Ruby that runs it: core, standard library, and Rails if it is
# given `rails`. `npm run generate:builtins` runs it and writes data/builtin-constants.json.

NAME = Module.instance_method(:name)
OWN = %i[NAME OWN STDLIB RAILS_REQUIRES RAILS_NAMES].freeze
STDLIB = %w[
  rubygems abbrev base64 benchmark bigdecimal bundler cgi coverage csv date delegate did_you_mean digest digest/md5
  digest/sha1 digest/sha2 drb erb etc fcntl fiddle fileutils find forwardable getoptlong io/console ipaddr json logger
  matrix monitor mutex_m net/ftp net/http net/imap net/pop net/smtp objspace observer open-uri open3 openssl optparse
  ostruct pathname pp prettyprint prime pstore psych pty random/formatter rbconfig readline resolv ripper securerandom
  set shellwords singleton socket stringio strscan syslog tempfile time timeout tmpdir tsort uri weakref yaml
  yaml/store zlib minitest minitest/test minitest/spec minitest/mock rake rake/tasklib
].freeze
RAILS_REQUIRES = %w[rails/all rails/generators rails/generators/active_record active_support/all mail].freeze
RAILS_NAMES = /\A(Rails|Active[A-Z]\w+|Action[A-Z]\w+|AbstractController|Arel|Mime|GlobalID|I18n|Rack|Mail)\z/

def quietly
  yield
rescue StandardError, ScriptError
  nil
end

def names(modules) = modules.filter_map { |mod| NAME.bind_call(mod) }.grep_v(/#/)

# Module#constants leaves private ones out, yet they capture references like any other.
def private_names(mod)
  name = NAME.bind_call(mod)
  file, = quietly { Object.const_source_location(name) }
  source = file && quietly { File.read(file) } or return []
  listed = source.scrub.scan(/private_constant[ (](.*)/).join(" ").scan(/[A-Z]\w*/).map(&:to_sym)
  (listed.uniq - mod.constants(false)).select { |key| mod.const_defined?(key, false) }
end

def describe(mod, table)
  name = NAME.bind_call(mod)
  return if table.key?(name)

  entry = table[name] = {}
  hidden = private_names(mod)
  members = (mod.constants(false) + hidden).sort.to_h do |key|
    [(hidden.include?(key) ? "-#{key}" : key.to_s), member(mod, key, table)]
  end
  parent = mod.is_a?(Class) ? mod.superclass : nil
  parent = parent.superclass while parent && names([parent]).empty?
  own = mod.ancestors - (parent&.ancestors || [])
  extended = mod.singleton_class.ancestors - (parent ? parent.singleton_class : mod.class).ancestors
  entry.update(
    kind: mod.is_a?(Class) ? "class" : "module", superclass: parent && NAME.bind_call(parent), members: members,
    prepends: names(own.take_while { |other| !other.equal?(mod) }),
    includes: names(own.drop_while { |other| !other.equal?(mod) }.drop(1)), extends: names(extended.grep_v(Class))
  )
end

# "" for a value, "?" for what would not load, otherwise the name of the class or module.
def member(mod, key, table)
  value = quietly { [mod.const_get(key, false)] } or return "?"
  value = value.first
  return "" unless Module === value

  name = names([value]).first or return "?"
  return name if value.equal?(Object)

  describe(value, table)
  name
end

def stage(seen)
  table = {}
  keys = (Object.constants - OWN - seen).select { |key| yield key }
  top = keys.sort.to_h { |key| [key, member(Object, key, table)] }
  seen.concat(keys)
  { top: top, modules: table }
end

$VERBOSE = nil
seen = []
stages = { core: stage(seen) { |key| !%i[Gem DidYouMean ErrorHighlight SyntaxSuggest RbConfig Monitor MonitorMixin].include?(key) } }
require "json"
STDLIB.each { |library| quietly { require library } }
stages[:stdlib] = stage(seen) { true }
if ARGV == ["rails"]
  RAILS_REQUIRES.each { |library| require library }
  stages[:rails] = stage(seen) { |key| key.match?(RAILS_NAMES) }
end
stages[:versions] = ["Ruby #{RUBY_VERSION}", ("Rails #{Rails.version}" if stages[:rails])].compact
$stdout.puts JSON.generate(stages)
$stdout.flush
exit!(0)
