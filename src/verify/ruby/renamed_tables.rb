# frozen_string_literal: true

module RenestVerify
  # The test database has a renamed table under only one of its names. This lets both versions read its columns.
  module RenamedTables
    class << self
      attr_reader :other_names

      def install
        pairs = File.readlines(File.join(Side::SCRATCH, "tables"), encoding: "UTF-8").map(&:split)
        return if pairs.empty? || !defined?(ActiveRecord::Base)

        @other_names = (RenestVerify.side.before? ? pairs : pairs.map(&:reverse).reverse).to_h
        ActiveRecord::ConnectionAdapters::SchemaCache.prepend(self)
      end
    end

    # Since Rails 7.1, the connection or its pool comes before the table.
    def data_source_exists?(*source, table)
      other = RenamedTables.other_names[table]
      super || (!other.nil? && super(*source, other))
    end

    %i[columns primary_keys indexes].each do |question|
      define_method(question) do |*source, table|
        other = RenamedTables.other_names[table]
        is_missing = other && !method(:data_source_exists?).super_method.call(*source, table)
        super(*source, is_missing ? other : table)
      end
    end
  end
end
