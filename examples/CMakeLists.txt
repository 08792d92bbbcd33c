build_lib_example(
  NAME peco-shifts
  SOURCE_FILES peco-shifts.cc
  LIBRARIES_TO_LINK ${libcore} ${libnetwork} ${libmobility} ${libenergy} ${liblr-wpan})
