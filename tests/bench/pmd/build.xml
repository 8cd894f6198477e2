<!-- PMD's quickstart rules on ${source}. Its Ant task needs far fewer jars than its command line. -->
<project default="check">
  <taskdef name="pmd" classname="net.sourceforge.pmd.ant.PMDTask"/>
  <target name="check">
    <pmd rulesetfiles="rulesets/java/quickstart.xml" noCache="true" threads="${threads}" encoding="UTF-8" failOnError="true">
      <formatter type="text" toFile="${report}"/>
      <fileset dir="${source}" includes="**/*.java"/>
    </pmd>
  </target>
</project>
