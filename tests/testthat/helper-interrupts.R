# A shell starts `command &` with SIGINT ignored. Newer R leaves it so, and its
# child processes inherit that.
skip_if_interrupts_are_ignored <- function() {
  testthat::skip_on_os("windows")
  arrived <- tryCatch(
    {
      tools::pskill(Sys.getpid(), tools::SIGINT)
      Sys.sleep(0.2)
      FALSE
    },
    interrupt = function(condition) TRUE
  )
  testthat::skip_if_not(arrived, "R was started with interrupts ignored")
}
