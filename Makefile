# make.py does the work, so that Windows needs no make.
PYTHON ?= $(shell for python in python3.11 python3.12 python3.13 python3.14 python3.15; do \
	$$python -c "" 2>/dev/null && echo $$python && exit; done; echo python3)
TASKS := book test test-browser lint lint-js lab bench env

.PHONY: $(TASKS)
.NOTPARALLEL:

$(TASKS):
	$(PYTHON) make.py $@ $(ARGS)
