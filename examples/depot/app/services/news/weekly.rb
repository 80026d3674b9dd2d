class News::Weekly
end
