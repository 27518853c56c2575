; The installer, for Inno Setup 6.3 or newer. scripts/build_app.py passes /DVersion.

#define Window "{app}\h2desk-window.exe"

[Setup]
AppId=h2desk
AppName=h2desk
AppVersion={#Version}
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=h2desk-{#Version}-setup
DefaultDirName={autopf}\h2desk
DisableProgramGroupPage=yes
; For this user by default, since many analysts may not administer their computer.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
SetupIconFile=resources\icons\h2desk.ico
UninstallDisplayIcon={#Window}
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: desktopicon; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; Libraries of an earlier version must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\h2desk\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\h2desk"; Filename: "{#Window}"
Name: "{autodesktop}\h2desk"; Filename: "{#Window}"; Tasks: desktopicon

[Registry]
Root: HKA; Subkey: "Software\Classes\.h2p"; ValueType: string; ValueData: "h2desk.Project"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\h2desk.Project"; ValueType: string; ValueData: "h2desk project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\h2desk.Project\DefaultIcon"; ValueType: string; ValueData: "{#Window},0"
Root: HKA; Subkey: "Software\Classes\h2desk.Project\shell\open\command"; ValueType: string; ValueData: """{#Window}"" ""%1"""

[Run]
Filename: "{#Window}"; Description: "{cm:LaunchProgram,h2desk}"; Flags: nowait postinstall skipifsilent
