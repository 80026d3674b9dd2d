# frozen_string_literal: true

# What `renest verify` runs in the project's own Ruby.
module RenestVerify
  class << self
    attr_accessor :side
  end

  # One version of the project, in its copy, and the file through which it answers.
  class Side
    SCRATCH = File.expand_path("..", __dir__)
    PROJECT = File.expand_path("../..", SCRATCH)

    attr_reader :name, :root
    attr_accessor :on_stop

    # A container has the project at another path, so each path is found from that of this file.
    def initialize(name)
      @name = name
      @root = File.join(SCRATCH, name, File.read(File.join(SCRATCH, "root")))
    end

    def before?
      name == "before"
    end

    # A container inherits no variables, so they are set here.
    def enter
      ENV.update("RAILS_ENV" => "test", "RACK_ENV" => "test", "APP_ENV" => "test", "DISABLE_SPRING" => "1")
      gemfile = ENV.fetch("BUNDLE_GEMFILE", nil)
      ENV["BUNDLE_GEMFILE"] = File.expand_path(gemfile).sub(%r{\A#{Regexp.escape(PROJECT)}(?=/)}) { root } if gemfile
      ENV["PWD"] = root
      Dir.chdir(root)
      stop_with_renest
    end

    # The path within the project, if it is one of its own files. What git ignores is only linked into the copy.
    def own(path)
      @own ||= File.readlines(File.join(SCRATCH, "#{name}.files"), chomp: true, encoding: "UTF-8")
                   .to_h { |each| ["#{root}/#{each}", each] }
      @own[path.to_s]
    end

    def other
      @other ||= Side.new(before? ? "after" : "before")
    end

    # Whether the other version lacks this file, or has it with other contents.
    def changed?(path)
      twin = File.join(other.root, path)
      !File.file?(twin) || File.binread(twin) != File.binread(File.join(root, path))
    end

    def files(pattern)
      own(root)
      @own.values.grep(pattern)
    end

    # Adds a line of JSON to one of the answers.
    def write(answer, *values)
      @answers ||= {}
      file = @answers[[answer, Process.pid]] ||= File.open(File.join(SCRATCH, "#{name}.#{answer}"), "ab")
      file.syswrite("#{json(values)}\n")
    end

    private

    def json(value)
      case value
      when Array then "[#{value.map { |each| json(each) }.join(",")}]"
      when Integer then value.to_s
      when nil then "null"
      else
        text = value.to_s.dup.force_encoding("UTF-8").scrub
        %("#{text.gsub(/["\\\x00-\x1f]/) { |char| format("\\u%04x", char.ord) }}")
      end
    end

    # A signal to `docker` does not always reach the container, but the loss of this file does.
    def stop_with_renest
      alive = File.join(SCRATCH, "alive")
      watcher = Thread.new do
        sleep 0.3 while File.exist?(alive)
        on_stop&.call
        exit!(1)
      end
      # Rails warns of threads that run while an app boots, unless they say this.
      watcher.thread_variable_set(:fork_safe, true)
    end
  end
end
