# Installs every addon at once: g.extension extension=landslip url=/path/to/grass_wrappers
MODULE_TOPDIR = ..

SUBDIRS = $(wildcard r.*)

include $(MODULE_TOPDIR)/include/Make/Dir.make

default: parsubdirs

install: installsubdirs
