# frozen_string_literal: true

module RenestVerify
  # The models that each observer watches, and the observers that run.
  class Facts
    of "gem", needs: "ActiveModel::Observer" do
      below("ActiveModel::Observer").each { |observer| fact(observer, "models") { observer.observed_classes } }
    end
  end
end
