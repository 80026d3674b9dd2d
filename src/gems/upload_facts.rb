# frozen_string_literal: true

module RenestVerify
  # The folders in which CarrierWave looks for stored files.
  class Facts
    of "gem", needs: "CarrierWave::Uploader::Base" do
      Facts.places.keys.grep(Class).select { |each| each.respond_to?(:uploaders) }.each do |model|
        model.uploaders.each do |column, uploader|
          fact(model, "CarrierWave folder of :#{column}") { uploader.new(blank_record(model), column).store_dir }
        end
      end
    end
  end
end
