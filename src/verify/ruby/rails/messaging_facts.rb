# frozen_string_literal: true

module RenestVerify
  # The queues, streams and mailboxes that classes are known by.
  class Facts
    of "queue", needs: "ActiveJob::Base" do
      below("ActiveJob::Base").each { |job| fact(job, "queue") { job.new.queue_name } }
    end

    of "stream", needs: "ActionCable::Channel::Base" do
      below("ActionCable::Channel::Base").each do |channel|
        # A channel that names its streams itself does not use this.
        next if side.before? && !source_of(channel).match?(/\b(stream\w*_for|broadcast_to|broadcasting_for)\b/)

        fact(channel, "prefix of its streams") { channel.channel_name }
      end
      fact(Rails.application.class, "Action Cable connection") { ActionCable.server.config.connection_class.call }
    end

    of "mailbox", needs: "ActionMailbox::Base" do
      below("ActionMailbox::Base").select { |each| each.superclass == ActionMailbox::Base }.each do |mailbox|
        fact(mailbox, "routing") { mailbox.router.send(:routes).map(&:mailbox_class) }
      end
    end
  end
end
