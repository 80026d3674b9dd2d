# frozen_string_literal: true

# Packs the folders that scripts/build-gem.js has filled, and leaves in each a gemspec for Bundler's `path:`.
#
#   ruby gem/pack.rb OUTPUT FOLDER...
#
# Each folder is named after its platform. No gemspec is committed, because Bundler would find it in a clone and
# install a gem that has nothing built in it.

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
  manifest = JSON.parse(File.read("libexec/node_modules/renest/package.json", encoding: "UTF-8"))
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

def files_to_pack
  files = Dir.glob("**/*", File::FNM_DOTMATCH).select { |path| File.file?(path) }.sort
  # Whatever the builder's umask, every user must be able to run an installed gem.
  files.each { |path| File.chmod(%w[exe/renest libexec/node].include?(path) ? 0o755 : 0o644, path) }
end

def pack(platform, output)
  spec = specification(platform, files_to_pack)
  package = QuickPackage.new(File.join(output, spec.file_name))
  package.spec = spec
  Gem::DefaultUserInteraction.use_ui(Gem::SilentUI.new) { package.build }
end

output, *folders = ARGV.map { |path| File.expand_path(path) }
folders.each do |folder|
  Dir.chdir(folder) do
    pack(File.basename(folder), output)
    # It names no platform, so that one Gemfile.lock suits a whole team.
    File.write("renest.gemspec", specification(Gem::Platform::RUBY, []).to_ruby)
  end
end
