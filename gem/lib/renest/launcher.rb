# frozen_string_literal: true

require "English"

module Renest
  # Finds a Node.js that can run the command line, and becomes it. No Ruby process is left in between, so signals, the
  # exit code and the terminal need no forwarding.
  module Launcher
    # What the user is told when renest cannot start.
    class Error < StandardError; end

    OLDEST_NODE = "20.19"
    LIBEXEC = File.expand_path("../../libexec", __dir__)
    SCRIPT = File.join(LIBEXEC, "node_modules/renest/bin/renest.js")
    OWN_NODE = File.join(LIBEXEC, Gem.win_platform? ? "node.exe" : "node")

    class << self
      def start(arguments)
        # What `bundle exec` adds is for this Ruby. Git's hooks and the app's own commands must not inherit it.
        ENV.replace(Bundler.original_env) if defined?(Bundler.original_env)
        raise Error, "#{SCRIPT} is missing. Install the gem again." unless File.file?(SCRIPT)

        exec(node, SCRIPT, *arguments)
      rescue Error => e
        fail_with(e.message)
      rescue SystemCallError => e
        fail_with("Cannot start Node.js: #{e.message}. Set RENEST_NODE to the path of another one.")
      end

      private

      # `warn` is silent under RUBYOPT=-W0.
      def fail_with(message)
        $stderr.write("renest: #{message}\n")
        exit 2
      end

      def node
        chosen = ENV.fetch("RENEST_NODE", "")
        return chosen_node(chosen) unless chosen.empty?
        return node_on_path("This gem has no Node.js of its own") unless File.exist?(OWN_NODE)

        # RubyGems also installs the Linux gem on systems such as Alpine, whose C library its Node cannot use.
        fault = fault_of(OWN_NODE)
        fault ? node_on_path("The Node.js in this gem #{fault}") : OWN_NODE
      end

      def chosen_node(path)
        fault = fault_of(path)
        return path unless fault

        raise Error, "RENEST_NODE is #{path}, which #{fault}. Set it to Node.js #{OLDEST_NODE} or later, or unset it."
      end

      def node_on_path(reason)
        fault = fault_of("node")
        return "node" unless fault

        raise Error, "#{reason}, and `node` on the PATH #{fault}. Install Node.js #{OLDEST_NODE} or later, " \
                     "or the renest gem that is built for this platform (#{Gem::Platform.local})."
      end

      # Why this program cannot run renest, as the end of a sentence. Nil if it can.
      def fault_of(program)
        output = IO.popen([program, "--version"], in: File::NULL, err: %i[child out], &:read).scrub
        version = output[/^v(\d+\.\d+\.\d+)/, 1]
        return "does not run as Node.js (#{output[/\S.*/]&.strip || $CHILD_STATUS})" unless version

        "is version #{version}" if Gem::Version.new(version) < Gem::Version.new(OLDEST_NODE)
      rescue Errno::ENOENT
        File.file?(program) ? "needs a system library that is missing" : "was not found"
      rescue SystemCallError => e
        "cannot be started (#{e.class.new.message})"
      end
    end
  end
end
