; The per-user installer. bundling.py defines VERSION, FOLDER, ICON and TARGET.
Unicode true
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode" ; as Debian's has. A 32-bit installer does not run in 64-bit Wine
  Target amd64-unicode
!endif
Name "markings ${VERSION}"
OutFile "${TARGET}"
Icon "${ICON}"
UninstallIcon "${ICON}"
RequestExecutionLevel user
; Nobody chooses this folder, so all that is in it is ours to delete. The register is in $LOCALAPPDATA\markings.
!define HOME "$LOCALAPPDATA\Programs\markings"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\markings"
!define START "-m markings.desktop"
!define PROGRAM_ICON "${HOME}\python\Lib\site-packages\markings\desktop\markings.ico"

Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

LoadLanguageFile "${NSISDIR}\Contrib\Language files\English.nlf"
LoadLanguageFile "${NSISDIR}\Contrib\Language files\Spanish.nlf"
LoadLanguageFile "${NSISDIR}\Contrib\Language files\French.nlf"
LangString Running ${LANG_ENGLISH} "markings is running. Stop it, and try again."
LangString Running ${LANG_SPANISH} "markings está en marcha. Deténgalo e inténtelo de nuevo."
LangString Running ${LANG_FRENCH} "markings est en marche. Arrêtez-le et réessayez."
LangString Kept ${LANG_ENGLISH} "This removes the program. Your register and settings are kept."
LangString Kept ${LANG_SPANISH} "Esto quita el programa. Su registro y sus ajustes se conservan."
LangString Kept ${LANG_FRENCH} "Ceci retire le programme. Votre registre et vos réglages sont conservés."
UninstallText "$(Kept)"

; A program that is running cannot be opened for writing.
!macro RefuseWhileRunning PROGRAM
  IfFileExists "${HOME}\python\${PROGRAM}" 0 +8
  ClearErrors
  FileOpen $0 "${HOME}\python\${PROGRAM}" a
  IfErrors 0 +4
  MessageBox MB_ICONSTOP "$(Running)" /SD IDOK
  SetErrorLevel 2
  Quit
  FileClose $0
!macroend

!macro RemoveProgram
  !insertmacro RefuseWhileRunning pythonw.exe
  !insertmacro RefuseWhileRunning python.exe
  RMDir /r "${HOME}"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "${HOME}"
  File /r "${FOLDER}/*"
  WriteUninstaller "${HOME}\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\markings.lnk" "${HOME}\python\pythonw.exe" "${START}" "${PROGRAM_ICON}"
  WriteRegStr HKCU "${LISTED}" DisplayName "markings"
  WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTED}" DisplayIcon "${PROGRAM_ICON}"
  WriteRegStr HKCU "${LISTED}" UninstallString '"${HOME}\Uninstall.exe"'
  IfSilent +2
  Exec '"${HOME}\python\pythonw.exe" ${START}'
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$SMPROGRAMS\markings.lnk"
  DeleteRegKey HKCU "${LISTED}"
SectionEnd
