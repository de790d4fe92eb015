# The words for how one model stands against others. A difference within its noise is called that.

# `low` and `high` bound a model's loss less that of each rival.
standing <- function(low, high) {
  words <- rep("within noise of", length(low))
  words[which(high < 0)] <- "better than"
  words[which(low > 0)] <- "worse than"
  words
}

# Completes "It predicts ...".
describe_standings <- function(standings, rivals) {
  alike <- split(rivals, factor(standings, unique(standings)))
  paste(names(alike), vapply(alike, paste, "", collapse = " and "), collapse = ", and ")
}
