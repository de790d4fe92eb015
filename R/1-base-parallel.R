resolve_threads <- function(threads = NULL) {
  most <- 1024L
  if (!is.null(threads)) {
    return(check_count(threads, "threads", max = most))
  }
  option <- getOption("sglig.threads")
  if (!is.null(option)) {
    return(check_count(option, "options(sglig.threads)", max = most))
  }
  min(usable_cores(), most)
}

# Asking takes longer than a small fit, so the answer is kept until a setting that bears on it
# changes.
usable_cores <- local({
  asked_with <- NULL
  cores <- NULL
  function() {
    settings <- list(getOption("mc.cores"), Sys.getenv("_R_CHECK_LIMIT_CORES_"))
    if (!identical(settings, asked_with)) {
      cores <<- as.integer(parallelly::availableCores())
      asked_with <<- settings
    }
    cores
  }
})

# The one way to spread work. `work(items, threads, on_progress)` gives a list of results for any
# run of the `items`, which are lists, and reports the `units` that it has finished. `control` has
# `threads`, `parallel` and `progress`. To bound memory, `digest(result, position)` keeps what is
# needed of one batch before the next starts, and `prepare(item)` makes an item as its batch starts.
run_items <- function(items, work, control, label, units = rep(1, length(items)), digest = NULL,
                      batch_size = length(items), parcels_per_worker = 4, prepare = identity) {
  with_progress(total = sum(units), progress = control$progress, label = label, function(report) {
    do.call(c, lapply(chunks(seq_along(items), batch_size), function(batch) {
      advance <- function(done) report(sum(units[seq_len(batch[1L] - 1L)]) + done)
      ready <- lapply(items[batch], prepare)
      results <- if (control$parallel) {
        run_on_plan(ready, work, control$threads, units[batch], advance, parcels_per_worker)
      } else {
        work(ready, control$threads, advance)
      }
      if (is.null(digest)) results else Map(digest, results, batch)
    }))
  })
}

# A few parcels per worker even out the load without sending x once per item.
run_on_plan <- function(items, work, threads, units, on_progress, parcels_per_worker) {
  count <- min(length(items), parcels_per_worker * plan_workers(length(items)))
  parcel <- ceiling(seq_along(items) * count / length(items))
  parcels <- lapply(unname(split(items, parcel)), pack_parcel, work)
  do.call(c, map_futures(parcels, run_parcel, threads, function(done) {
    on_progress(sum(units[done[parcel]]))
  }))
}

# Serialising would copy a shared field, such as x, for each item. So only the first item is whole,
# and each holds the fields in which it differs from that.
pack_parcel <- function(items, work) {
  first <- items[[1L]]
  changes <- lapply(items, function(item) item[!mapply(identical, item, first[names(item)])])
  list(work = work, first = first, changes = changes)
}

run_parcel <- function(parcel, threads) {
  items <- lapply(parcel$changes, function(change) replace(parcel$first, names(change), change))
  parcel$work(items, threads, function(done) NULL)
}

# Applies `fun(task, threads)` to long tasks that draw random numbers. Each starts from its own
# seed, drawn here, so that its result does not depend on where it runs.
map_tasks <- function(tasks, fun, control, label) {
  seeds <- sample.int(.Machine$integer.max, length(tasks))
  seeded <- Map(function(task, seed) {
    list(task = task, fun = fun, seed = seed, kind = RNGkind())
  }, unname(tasks), seeds)
  values <- run_items(seeded, run_seeded, control, label, parcels_per_worker = Inf)
  stats::setNames(values, names(tasks))
}

run_seeded <- function(seeded, threads, on_progress) {
  global <- globalenv()
  if (is.null(global$.Random.seed)) stats::runif(1L)
  state <- global$.Random.seed
  on.exit(assign(".Random.seed", state, envir = global))
  lapply(seq_along(seeded), function(i) {
    item <- seeded[[i]]
    set.seed(item$seed, item$kind[1L], item$kind[2L], item$kind[3L])
    value <- item$fun(item$task, threads)
    on_progress(i)
    value
  })
}
