# The stand-in for pg_cron, which only "make install-pg-cron" builds and installs. It needs "make install" too.

stand_in_library = $(DESTDIR)$(pkglibdir)/pg_cron$(DLSUFFIX)
stand_in_prefix = $(DESTDIR)$(datadir)/extension/pg_cron
stand_in_folder = $(top)/sql/extension/pg_cron

# Its script is those of qcron_compat, but for the schema's creation, between two parts of its own.
stand_in_parts = $(stand_in_folder)/first.sql \
	$(filter-out %/00-schema.sql,$(sort $(wildcard $(top)/sql/extension/qcron_compat/1.0/*.sql))) \
	$(call by_name,$(wildcard $(foreach name,qcron_compat common,$(top)/sql/extension/$(name)/1.0--1.1/*.sql))) \
	$(stand_in_folder)/last.sql
$(stand_in).sql: server.stamp sources.stamp $(stand_in_parts)
	sed 's/@extension@/pg_cron/g; /^\\echo .*qcron_compat/d' $(stand_in_parts) > $@

# All of pg_cron's versions that scripts ask for have the same objects here.
stand_in_installs = 1.4 emptied--1.6
stand_in_steps = 1.4--1.4-1 1.4-1--1.5 1.5--1.6

# Only the stand-in's library and control file name qcron.
is-no-real-pg-cron:
	@for file in '$(stand_in_library)' '$(stand_in_prefix).control'; do \
		if [ -e "$$file" ] && ! grep -q qcron "$$file"; then \
			echo "$$file is the real pg_cron's, and is left as it is. Uninstall pg_cron first." >&2; exit 1; \
		fi; \
	done

install-pg-cron: is-no-real-pg-cron $(stand_in)$(DLSUFFIX) $(stand_in).sql
	$(MKDIR_P) '$(DESTDIR)$(pkglibdir)' '$(DESTDIR)$(datadir)/extension'
	$(INSTALL_SHLIB) $(stand_in)$(DLSUFFIX) '$(stand_in_library)'
	$(INSTALL_DATA) $(stand_in_folder)/pg_cron.control '$(stand_in_prefix).control'
	$(foreach name,$(stand_in_installs),$(INSTALL_DATA) $(stand_in).sql '$(stand_in_prefix)--$(name).sql' &&) true
	$(foreach name,$(stand_in_steps),$(INSTALL_DATA) $(stand_in_folder)/step.sql '$(stand_in_prefix)--$(name).sql' &&) true

uninstall-pg-cron: is-no-real-pg-cron
	rm -f '$(stand_in_library)' '$(stand_in_prefix).control' \
		$(foreach name,$(stand_in_installs) $(stand_in_steps),'$(stand_in_prefix)--$(name).sql')

.PHONY: is-no-real-pg-cron install-pg-cron uninstall-pg-cron
