# frozen_string_literal: true

# Packs the folders that scripts/build-gem.js has filled, and indexes the gems so that Bundler can install from them.
#
#   ruby gem/pack.rb OUTPUT FOLDER...
#
# Each folder is named after its platform. There is no gemspec file, because Bundler would find one in a clone and
# install a gem that has nothing built in it.

require "fileutils"
require "json"
require "rubygems/package"
require "zlib"

# The same files then give the same checksum, which a Gemfile.lock may record.
ENV["SOURCE_DATE_EPOCH"] ||= Time.utc(1980, 1, 2).to_i.to_s

# RubyGems compresses as hard as it can, which takes several times as long on Node and gains almost nothing.
class QuickPackage < Gem::Package
  def gzip_to(io)
    gzip = Zlib::GzipWriter.new(io, Zlib::DEFAULT_COMPRESSION)
    gzip.mtime = Integer(ENV.fetch("SOURCE_DATE_EPOCH"))
    yield gzip
  ensure
    gzip&.close
  end
end

def specification(platform, files)
  manifest = JSON.parse(File.read("libexec/renest/package.json", encoding: "UTF-8"))
  Gem::Specification.new(manifest["name"], manifest["version"]) do |spec|
    spec.summary = manifest["description"]
    spec.license = manifest["license"]
    spec.authors = ["The renest contributors"]
    spec.platform = platform
    spec.required_ruby_version = ">= 2.6"
    spec.files = files
    spec.bindir = "exe"
    spec.executables = ["renest"]
  end
end

def pack(folder, output)
  Dir.chdir(folder) do
    files = Dir.glob("**/*", File::FNM_DOTMATCH).select { |path| File.file?(path) }.sort
    # Whatever the builder's umask, every user must be able to run an installed gem.
    files.each { |path| File.chmod(%w[exe/renest libexec/node].include?(path) ? 0o755 : 0o644, path) }
    spec = specification(File.basename(folder), files)
    package = QuickPackage.new(File.join(output, spec.file_name))
    package.spec = spec
    Gem::DefaultUserInteraction.use_ui(Gem::SilentUI.new) { package.build }
    spec
  end
end

def write(path, bytes)
  FileUtils.mkdir_p(File.dirname(path))
  File.binwrite(path, bytes)
end

# The static files of a gem server. RubyGems 3.5 dropped `gem generate_index`, which wrote them.
def index(specs, source)
  previews, releases = specs.partition { |spec| spec.version.prerelease? }
  { specs: releases, latest_specs: releases, prerelease_specs: previews }.each do |name, listed|
    rows = listed.map { |spec| [spec.name, spec.version, spec.platform.to_s] }
    write("#{source}/#{name}.4.8.gz", Zlib.gzip(Marshal.dump(rows)))
  end
  specs.each { |spec| write("#{source}/quick/Marshal.4.8/#{spec.spec_name}.rz", Zlib.deflate(Marshal.dump(spec))) }
end

output, *folders = ARGV.map { |path| File.expand_path(path) }
FileUtils.mkdir_p("#{output}/source/gems")
specs = folders.map { |folder| pack(folder, output) }
FileUtils.cp(specs.map { |spec| File.join(output, spec.file_name) }, "#{output}/source/gems")
index(specs, "#{output}/source")
