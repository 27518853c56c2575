<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-h2desk-project">
    <comment>h2desk project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="h2desk"/>
    <glob pattern="*.h2p"/>
  </mime-type>
</mime-info>
