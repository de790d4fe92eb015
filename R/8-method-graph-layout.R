# Positions for the nodes of a graph. Each connected component is laid out alone, with edges of
# about unit length, and the components are then packed. Nothing is random, so a graph is always
# drawn the same way.
layout_graph <- function(graph, aspect) {
  members <- split(seq_len(ncol(graph$adjacency)), graph_components(graph))
  pieces <- lapply(members, function(nodes) {
    points <- minimise_stress(hop_distances(graph$adjacency[nodes, nodes, drop = FALSE]))
    sweep(points, 2L, apply(points, 2L, min))
  })
  extents <- t(vapply(pieces, function(points) apply(points, 2L, max), numeric(2L)))
  gap <- max(0.8, 0.06 * max(extents))
  corners <- pack_boxes(extents + gap, aspect)
  positions <- matrix(0, ncol(graph$adjacency), 2L)
  positions[unlist(members), ] <- do.call(rbind, pieces) +
    corners[rep.int(seq_along(members), lengths(members)), , drop = FALSE]
  positions[, 2L] <- -positions[, 2L]
  positions
}

# Positions for the `shown` nodes of a chain or a grid; `NULL` where they would not read well.
layout_shape <- function(shape, shown, aspect) {
  cell <- shape$cell[shown]
  if (all(is.na(cell))) {
    return(NULL)
  }
  # The columns of one factor share a cell, which goes to the first.
  cell[duplicated(cell)] <- NA
  if (!is_grid(shape)) {
    return(layout_chain(cell, as.integer(shape$breaks)[cell], aspect))
  }
  at <- tile_slices(shape, cell, aspect)
  ends <- apply(at, 2L, range, na.rm = TRUE)
  spans <- ends[2L, ] - ends[1L, ] + 1L
  # A few nodes far apart on a large grid would be specks.
  if (length(shown) <= min(2000, length(shape$cell) / 2) && max(spans) > 64L) {
    return(NULL)
  }
  # Columns of x that are not on the grid go in rows below it.
  rest <- seq_len(sum(is.na(cell))) - 1L
  at[is.na(cell), ] <- c(ends[2L, 1L] + 2L + rest %/% spans[2L], ends[1L, 2L] + rest %% spans[2L])
  cbind(at[, 2L], -at[, 1L])
}

is_grid <- function(shape) {
  sum(shape$dim > 1L) > 1L
}

# The row, column and slice of each cell. A dimension of one cell does not count.
grid_index <- function(shape, cell) {
  arrayInd(cell, c(shape$dim[shape$dim > 1L], 1L)[1:3])
}

# The row and column of each cell when the slices that hold any are set out like text on a page.
tile_slices <- function(shape, cell, aspect) {
  index <- grid_index(shape, cell)
  size <- shape$dim[shape$dim > 1L][1:2]
  step <- size + ceiling(max(size) / c(4, 10))
  slices <- sort(unique(index[, 3L]))
  tile <- match(index[, 3L], slices) - 1L
  options <- seq_along(slices)
  across <- which.min(pmax(options * step[2L], aspect * ceiling(max(options) / options) * step[1L]))
  cbind(index[, 1L] + tile %/% across * step[1L], index[, 2L] + tile %% across * step[2L])
}

# Rows that run to the right and to the left in turn, with a gap wherever the chain is cut.
layout_chain <- function(cell, label, aspect) {
  along <- order(cell)
  follows <- diff(cell[along]) %in% 1L & !(diff(label[along]) != 0L) %in% TRUE
  slot <- cumsum(c(0L, 2L - follows))[order(along)]
  width <- max(14, ceiling(sqrt(2 * aspect * max(slot))))
  row <- slot %/% width
  cbind(ifelse(row %% 2 == 0, slot %% width + 1, width - slot %% width), -2 * row)
}

hop_distances <- function(adjacency) {
  size <- ncol(adjacency)
  distances <- matrix(NA_real_, size, size)
  frontier <- cbind(seq_len(size), seq_len(size))
  hops <- 0
  repeat {
    distances[frontier] <- hops
    if (nrow(frontier) == 0L || (hops < 5 && !anyNA(distances))) {
      return(distances)
    }
    reached <- adjacency %*%
      Matrix::sparseMatrix(frontier[, 1L], frontier[, 2L], x = 1, dims = c(size, size))
    frontier <- cbind(reached@i + 1L, rep.int(seq_len(size), diff(reached@p)))
    frontier <- frontier[is.na(distances[frontier]), , drop = FALSE]
    hops <- hops + 1
  }
}

# Points whose distances are close to the given ones, the short ones above all. Stress majorisation
# with weights 1 / distance^2, started from classical scaling.
minimise_stress <- function(distances) {
  size <- nrow(distances)
  if (size <= 2L) {
    return(cbind(seq_len(size), 0))
  }
  inverse <- 1 / distances
  diag(inverse) <- 0
  weights <- inverse^2
  factor <- chol(diag(rowSums(weights)) - weights + 1 / size)
  # A small spiral parts the nodes that scaling puts at one point.
  turn <- 2.4 * seq_len(size)
  points <- scale_classically(distances) + 0.1 * cbind(cos(turn), sin(turn))
  for (iteration in seq_len(150L)) {
    squares <- rowSums(points^2)
    apart <- sqrt(abs(tcrossprod(cbind(points, squares, 1), cbind(-2 * points, 1, squares))))
    pull <- inverse / (apart + 1e-4)
    sums <- pull %*% cbind(points, 1)
    previous <- points
    points <- sums[, 3L] * points - sums[, 1:2]
    points <- backsolve(factor, backsolve(factor, points, transpose = TRUE))
    if (mean(abs(points - previous)) < 5e-4) break
  }
  points %*% svd(points, nu = 0L)$v
}

# Classical scaling in two dimensions, from the distances to at most 50 of the points.
scale_classically <- function(distances) {
  pivots <- unique(round(seq(1L, nrow(distances), length.out = 50L)))
  squares <- scale(distances[, pivots]^2, scale = FALSE)
  axes <- svd(squares - rowMeans(squares), nu = 2L, nv = 0L)
  points <- axes$u %*% diag(sqrt(axes$d[1:2]))
  points * max(distances) / diff(range(points[, 1L]))
}

pack_boxes <- function(boxes, aspect) {
  ideal <- max(sqrt(sum(boxes[, 1L] * boxes[, 2L]) * aspect), boxes[, 1L])
  widths <- pmax(ideal * c(0.8, 1, 1.1, 1.2, 1.35, 1.5), max(boxes[, 1L]))
  packings <- lapply(widths, function(width) pack_to_width(boxes, width))
  spans <- vapply(packings, function(corners) {
    max(corners[, 1L] + boxes[, 1L], aspect * (corners[, 2L] + boxes[, 2L]))
  }, 0)
  packings[[which.min(spans)]]
}

# Drop each box in turn to the lowest place on the skyline of those before it.
pack_to_width <- function(boxes, width) {
  starts <- 0
  heights <- 0
  corners <- boxes
  for (k in seq_len(nrow(boxes))) {
    ends <- starts + boxes[k, 1L]
    last <- findInterval(ends - 1e-9, starts)
    floors <- vapply(seq_along(starts), function(first) max(heights[first:last[first]]), 0)
    best <- which.min(ifelse(ends > width + 1e-9, Inf, floors))
    corners[k, ] <- c(starts[best], floors[best])
    before <- seq_len(best - 1L)
    after <- which(starts >= ends[best] - 1e-9)
    resumes <- !any(abs(starts - ends[best]) <= 1e-9)
    heights <- c(
      heights[before], floors[best] + boxes[k, 2L], heights[last[best]][resumes], heights[after]
    )
    starts <- c(starts[before], starts[best], ends[best][resumes], starts[after])
  }
  corners
}
