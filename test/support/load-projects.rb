# Reads [[folder, names], ...] as JSON, and prints what each name gives when it is the first to be used, and then
# what all of them give once everything is loaded. Each trial runs in a process of its own.
require "json"
require "zeitwerk"

def describe(name)
  constant = eval("::#{name}")
  [constant.facts, constant.peers.map(&:id), constant.const_defined?(:ALL, false) && constant::ALL].inspect
end

def trial(folder)
  reader, writer = IO.pipe
  child = fork do
    load File.join(folder, "main.rb")
    writer.write(yield)
  rescue Exception => error
    writer.write("failed: #{error.class}: #{error.message.lines.first}")
  ensure
    exit!
  end
  writer.close
  reader.read.tap { Process.wait(child) && reader.close }
end

results = JSON.parse(File.read(ARGV[0])).map do |folder, names|
  lazily = names.map { |name| trial(folder) { describe(name) } }
  eagerly = trial(folder) do
    Zeitwerk::Loader.eager_load_all
    names.map { |name| describe(name) }.join(" ")
  end
  [*lazily, eagerly]
end
puts JSON.generate(results)
